/// Runs a design as a user's simulator would: from the start, with every register and every input that is not given
/// unknown. An output that comes out known is then the same in any simulator, and one that does not has a cause.
#pragma once

#include <span>

#include "check/roles.hpp"

namespace axmed::check {

struct Replayed {
  std::optional<Key> output;
  // If the output is unknown, these members give the cause. If all are empty, the cause is an earlier or a later input.
  std::string undefined;  ///< A sentence on a signal that nothing drives, or that is given an x.
  std::string hazard;     ///< One of the design's hazards.
  std::string kept;       ///< The name of a register or a latch that kept its value.
};

/// Applies the keys of a step on each clock, and reads the output `wait` clocks after the last.
[[nodiscard]] Replayed replay_from_start(const GateDesign& design, const Roles& roles,
                                         std::span<const std::vector<Key>> steps, int wait);

}  // namespace axmed::check
