/// Maps Verilog to standard cells with Yosys and ABC, and can gate the clock. A video core's memory is not mapped to
/// cells, but stays a memory.
#pragma once

#include "rtl/module.hpp"
#include "support/scratch.hpp"
#include "synthesis/liberty.hpp"

namespace axmed {

/// A clock gate, made of a library's cells. All members are empty or false for no clock gating.
struct ClockGate {
  std::string verilog;  ///< The module axmed_gate, with instances of the cells.
  /// For a library's own clock gate, a Verilog model of that cell as a latch and an AND gate, since Yosys cannot read
  /// the function of such a cell from Liberty.
  std::string model;
  bool needs_inverse = false;  ///< Whether the module needs the inverted clock.
  bool has_test_pin = false;   ///< Whether the module's input `test` opens the gate.
};

/// Returns the library's smallest clock gate, or else a latch and an AND gate. Throws InputError if it has neither.
[[nodiscard]] ClockGate clock_gate_of(const CellLibrary& library);

/// Returns the Yosys script that synthesises the design to generic gates and flip-flops. Instances of
/// `black_box`, unless that is null, are not flattened.
[[nodiscard]] std::string generic_synthesis(const Scratch& scratch, const std::string& top,
                                            const rtl::Module* black_box);
/// The further commands that leave only plain flip-flops and flip-flops with an enable, and merge equal ones.
inline constexpr std::string_view to_enables =
    "dfflegalize -cell $_DFF_P_ x -cell $_DFFE_PP_ x\nopt_merge\nopt_clean\n";

/// Maps circuit.v in `scratch`, and returns the number of clock gates that were inserted. It writes three files:
///  - net.v is the netlist for the user. There, the memory module `black_box` is only instantiated.
///  - net.json is the same netlist, with that module flattened.
///  - timed.v is for timing analysis. The memory is removed, and each clock gate is replaced by a flip-flop that reads
///    the enable, so that an enable has the same deadline as data.
int map_to_cells(const Scratch& scratch, const std::string& top, const CellLibrary& library, const ClockGate& gate = {},
                 const rtl::Module* black_box = nullptr);

}  // namespace axmed
