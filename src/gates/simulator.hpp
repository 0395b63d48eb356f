/// Runs a design's gates clock by clock, in 64 lanes at once. It shares nothing with the proofs.
#pragma once

#include <span>

#include "gates/design.hpp"
#include "support/random.hpp"

namespace axmed::gates {

class Simulator {
 public:
  static constexpr int lanes = 64;

  /// Only the `cone` is run. Its registers start with random values, and its unknown bits take new ones at each clock.
  Simulator(const GateDesign& design, std::span<const Bit> cone, Random& random);

  /// An input, in every lane or in one.
  void set(Bit bit, bool value) { bits_[bit] = bits_[value ? 1 : 0]; }
  void set(const BitWord& word, int lane, std::uint64_t value);
  [[nodiscard]] std::uint64_t get(const BitWord& word, int lane) const;

  /// Lets the logic follow the inputs and the registers.
  void settle();
  /// A rising edge: each register takes what has settled.
  void clock();

 private:
  const GateDesign& design_;
  std::span<const Bit> cone_;
  Random& random_;
  std::vector<std::uint64_t> bits_;  ///< A lane in each bit.
  std::vector<Bit> registers_;
};

}  // namespace axmed::gates
