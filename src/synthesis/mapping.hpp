/// From Verilog to standard cells, by Yosys and ABC. A core's memory stays a memory.
#pragma once

#include "support/scratch.hpp"
#include "synthesis/liberty.hpp"

namespace axmed {

/// Verilog for the module axmed_gate: the library's own clock gate, or else a latch and an AND. Throws InputError if
/// the library has neither.
[[nodiscard]] std::string clock_gate_of(const CellLibrary& library);

/// Reads circuit.v, and writes net.json and net.v. For the timing, timed.v has no memory, and in each clock gate's
/// place a flip-flop, so that an enable must be ready when data must. `gate` is empty for no gating. Returns how many
/// were made.
int map_to_cells(const Scratch& scratch, const std::string& top, const CellLibrary& library,
                 const std::string& gate = "");

}  // namespace axmed
