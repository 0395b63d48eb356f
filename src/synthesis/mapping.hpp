/// Maps Verilog to standard cells with Yosys and ABC, and can gate the clock. A video core's memory is not mapped to
/// cells, but stays a memory.
#pragma once

#include "support/scratch.hpp"
#include "synthesis/liberty.hpp"

namespace axmed {

/// Returns Verilog for the module axmed_gate, which is the library's smallest clock gate, or else a latch and an AND
/// gate. Throws InputError if the library has neither.
[[nodiscard]] std::string clock_gate_of(const CellLibrary& library);

/// Maps circuit.v in `scratch`, and writes the netlist as net.json and net.v. It also writes timed.v for timing
/// analysis. In timed.v the memory is removed, and each clock gate is replaced by a flip-flop that reads the enable, so
/// that an enable has the same deadline as data. `gate` is the result of clock_gate_of(), or empty for no clock gating.
/// Returns the number of clock gates that were inserted.
int map_to_cells(const Scratch& scratch, const std::string& top, const CellLibrary& library,
                 const std::string& gate = "");

}  // namespace axmed
