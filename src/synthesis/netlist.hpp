/// Counts come from Yosys's JSON netlists, since its logs change from release to release.
#pragma once

#include <map>

#include "support/scratch.hpp"

namespace axmed {

/// What Yosys made.
struct Netlist {
  struct Port {
    std::string name;
    bool input = false;
    int bits = 0;
  };
  std::map<std::string, int> cells;  ///< By type.
  std::vector<Port> ports;           ///< The clock first.

  /// Reads net.json.
  Netlist(const Scratch& scratch, const std::string& top);
  [[nodiscard]] int count(std::initializer_list<std::string_view> prefixes) const;
};

}  // namespace axmed
