/// Reads the cell counts, the ports and the longest path of a netlist that Yosys wrote. The counts come from the JSON
/// netlist because Yosys's logs change from release to release.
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

/// Typical delays of an FPGA in ns, with their routing. They are read from nextpnr's reports of critical paths, and
/// bench/handoff.py compares the estimates with routed periods.
struct CellDelays {
  double between_registers = 0;  ///< A path without logic.
  double lut = 0;                ///< A LUT, or the way into a carry chain.
  double carry = 0;              ///< One cell along a carry chain.
  double block_ram = 0;          ///< What a path takes more if it starts at a block RAM.
};

/// Estimates the clock period of the module `top` in net.json, as the longest path through its LUTs and carry chains.
[[nodiscard]] double estimated_period(const Scratch& scratch, const std::string& top, const CellDelays& delays);

}  // namespace axmed
