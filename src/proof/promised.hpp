/// Checks a circuit that axmed wrote against its promise, which is the file's statement of what the circuit computes.
#pragma once

#include "codegen/unit.hpp"
#include "proof/harness.hpp"

namespace axmed::check {

/// A promise, with the ports that it is about.
struct Promised {
  /// Throws InputError if the design lacks the promised ports, has a latch, or is not clocked by the rising edge of
  /// clk.
  Promised(const GateDesign& gates, Promise given);

  /// Where and when one input of a window arrives: an index into `values`, and a clock.
  struct Source {
    int value;
    int clock;
  };
  /// Returns the source of the input at `column` and `row` of the window whose result `lane` outputs at `clock`.
  [[nodiscard]] Source source(int lane, int column, int row, int clock) const;
  /// Returns the source of the centre pixel of that window.
  [[nodiscard]] Source centre(int lane, int clock) const;
  /// The clocks from the oldest value that an output reads, to that output.
  [[nodiscard]] int depth() const { return -source(0, 0, 0, 0).clock; }
  /// Returns the bit of the one-bit port `name`, or the constant 0 if there is no such port.
  [[nodiscard]] Bit bit(std::string_view name) const;
  /// Returns the harness that runs the circuit without stalls.
  [[nodiscard]] Harness harness() const;

  const GateDesign& design;
  Promise promise;
  Footprint footprint;
  std::vector<InputValue> values;
  std::vector<InputValue> outputs;  ///< By lane.
  BitWord threshold;
  std::vector<Bit> cone;  ///< Of all outputs.
  Ties ties;              ///< The inputs that are held while it runs.
};

/// The step of a proof that failed, and whether that step concerns the control logic.
struct Failure {
  std::string step;
  bool of_control = false;
};

/// Tries to prove that the circuit keeps its promise, under stalls and from the reset on. Returns nothing on success,
/// and otherwise the step that failed. `exact` says whether the promised network is proved exact.
[[nodiscard]] std::optional<Failure> prove_promise(const Promised& circuit, bool exact, const CheckParams& params);

/// Simulates the gates from power-up, and adds to `result` an input on which the gates break the promise, if one is
/// found. If `quality` is given, looks instead for an input on which the gates miss the target rank.
void find_counterexample(const Promised& circuit, const RankDistribution* quality, const CheckParams& params,
                         CheckResult& result);

/// Proves or refutes the promise. If neither succeeds and the promise is of a plain exact pipeline, returns nothing, so
/// that the caller can check the design like any other pipeline.
[[nodiscard]] std::optional<CheckResult> check_promise(const Promised& circuit, const CheckParams& params);

/// Proves a unit from its generated text, and sets `unit.circuit_proved`, which the unit's header reports. Returns
/// nothing on success, and otherwise the step that failed. Throws std::logic_error if the circuit is found to be wrong.
[[nodiscard]] std::optional<std::string> prove_unit(Unit& unit, const RankDistribution& quality,
                                                    const std::atomic<bool>* interrupt);

}  // namespace axmed::check
