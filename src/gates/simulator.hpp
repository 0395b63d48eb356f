/// Simulates a GateDesign without delays, one clock cycle at a time. It runs 64 independent simulations, called lanes,
/// at once. The simulator shares no code with the proofs.
#pragma once

#include <span>

#include "gates/design.hpp"
#include "support/random.hpp"

namespace axmed::gates {

class Simulator {
 public:
  static constexpr int lanes = 64;

  /// Simulates only the bits in `cone`, which must be ordered as by cone_of(). Registers start with random values, and
  /// unknown bits take new random values at each settle().
  Simulator(const GateDesign& design, std::span<const Bit> cone, Random& random);

  /// Sets an input bit in every lane.
  void set(Bit bit, bool value) { bits_[bit] = bits_[value ? 1 : 0]; }
  /// Sets an input word in one lane.
  void set(const BitWord& word, int lane, std::uint64_t value);
  /// Returns the value of a word of up to 64 bits in one lane.
  [[nodiscard]] std::uint64_t get(const BitWord& word, int lane) const;

  /// Evaluates the combinational logic and the latches from the current inputs and flip-flops.
  void settle();
  /// Applies a rising clock edge: every flip-flop takes the value that has settled at its data input.
  void clock();

 private:
  const GateDesign& design_;
  std::span<const Bit> cone_;
  Random& random_;
  std::vector<std::uint64_t> bits_;  ///< The value of each Bit, with one lane in each of the 64 bits.
  std::vector<Bit> registers_;       ///< The flip-flops in the cone.
};

}  // namespace axmed::gates
