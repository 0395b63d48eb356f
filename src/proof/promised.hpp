/// Our own circuits, against what their files say that they compute.
#pragma once

#include "codegen/unit.hpp"
#include "proof/harness.hpp"

namespace axmed::check {

/// A promise, with the ports that it is about.
struct Promised {
  /// Throws InputError if the design does not have them.
  Promised(const GateDesign& gates, Promise given);

  /// Where and when an input of the window comes, for one lane's output at a clock.
  struct Source {
    int value;
    int clock;
  };
  [[nodiscard]] Source source(int lane, int column, int row, int clock) const;
  [[nodiscard]] Source centre(int lane, int clock) const;
  /// The clocks from the oldest value that an output reads, to that output.
  [[nodiscard]] int depth() const { return -source(0, 0, 0, 0).clock; }
  /// A port of one bit, or else the constant 0.
  [[nodiscard]] Bit bit(std::string_view name) const;
  /// How to run it without stalls.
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

struct Failure {
  std::string step;
  bool of_control = false;
};

/// Nothing if the promise is proved to be kept, under stalls and from the reset on; otherwise, the step that was not.
/// `exact` is whether its network is proved so.
[[nodiscard]] std::optional<Failure> prove_promise(const Promised& circuit, bool exact, const CheckParams& params);

/// Runs the gates from the start, and adds to the result an input on which they break the promise; or with `quality`,
/// one on which they miss the rank.
void find_counterexample(const Promised& circuit, const RankDistribution* quality, const CheckParams& params,
                         CheckResult& result);

/// Proves or refutes the promise. Where it does neither, and the design is a plain exact pipeline, there is no result.
[[nodiscard]] std::optional<CheckResult> check_promise(const Promised& circuit, const CheckParams& params);

/// Proves a unit from its text, and marks it so for its header. Returns why not, if it could not.
[[nodiscard]] std::optional<std::string> prove_unit(Unit& unit, const RankDistribution& quality,
                                                    const std::atomic<bool>* interrupt);

}  // namespace axmed::check
