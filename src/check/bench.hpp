/// Test benches that run the user's own source in an event simulator.
///
/// A bench reads the file "steps". Each line of that has the bits of all the design's input ports, port by port and the
/// highest bit first. For each line, the bench applies the bits, prints `bench_mark` and the bits of the output, and
/// then turns the clock over and back.
#pragma once

#include "hdl/deadline.hpp"
#include "hdl/elaborate.hpp"

namespace axmed::check {

inline constexpr std::string_view bench_mark = "axmed_output ";

/// The design under test, with the output that the bench prints and the clock that the bench toggles.
struct Wiring {
  const GateDesign& design;
  Port output;
  Bit clock = 0;  ///< Or 0, if there is none.
};

struct Bench {
  std::string obstacle;  ///< Why no simulator can run the source; or else empty.
  Tool tool;
  Arguments arguments;  ///< Those that run the bench.
};

/// Writes and compiles a bench for Icarus Verilog. The bench forces each internal signal that was made an input. With
/// `forces_aliases`, the bench also forces all the signals that synthesis has joined to such a signal.
[[nodiscard]] Bench verilog_bench(const Workspace& work, const Wiring& wiring, bool forces_aliases);
/// Writes and compiles a bench for GHDL. This bench can drive and read only ports.
[[nodiscard]] Bench vhdl_bench(const Workspace& work, const Wiring& wiring);

/// Runs a simulator or its compiler, for at most the time that a step of the check may take.
[[nodiscard]] inline Outcome run_simulator(const Workspace& work, const Tool& tool, const Arguments& arguments) {
  const Deadline deadline(work.params, least_seconds_to_compile);
  return work.scratch.attempt(tool, arguments, {.give_up = [&] { return deadline.passed(); }});
}

/// The first line of a tool's output that reports an error, in the user's words.
[[nodiscard]] std::string first_error(const Workspace& work, const Outcome& outcome);

}  // namespace axmed::check
