/// Reads the cell counts and the ports of a netlist that Yosys wrote. The counts come from the JSON netlist because
/// Yosys's logs change from release to release.
#pragma once

#include <map>

#include "support/scratch.hpp"

namespace axmed {

/// A summary of the top module of a netlist.
struct Netlist {
  struct Port {
    std::string name;
    bool input = false;
    int bits = 0;
  };
  std::map<std::string, int> cells;  ///< The number of cells of each type.
  std::vector<Port> ports;           ///< The clock port comes first.

  /// Reads the module `top` from net.json in `scratch`.
  Netlist(const Scratch& scratch, const std::string& top);
  /// Returns the number of cells whose type starts with any of the prefixes.
  [[nodiscard]] int count(std::initializer_list<std::string_view> prefixes) const;
};

}  // namespace axmed
