/// Runs a design's own gates clock by clock, 64 times at once. It shares nothing with the proof.
#pragma once

#include "check/cases.hpp"
#include "check/roles.hpp"

namespace axmed::check {

class Simulator {
 public:
  static constexpr int lanes = 64;

  /// Registers start with random values.
  Simulator(const GateDesign& design, const Roles& roles, Random& random);

  /// Applies a key for each value in each lane, lane by lane. Returns each lane's output before the clock's edge.
  std::vector<Key> clock(std::span<const Key> keys);

 private:
  const GateDesign& design_;
  const Roles& roles_;
  Random& random_;
  Key sign_;  ///< Turns a key into its bits, and back.
  std::vector<std::uint64_t> bits_;
  std::vector<Bit> registers_;
};

}  // namespace axmed::check
