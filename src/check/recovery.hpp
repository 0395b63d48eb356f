/// Finds the min/max network in a circuit, word by word, and proves each step.
#pragma once

#include "check/roles.hpp"

namespace axmed::check {

/// Returns a network that is proved to compute the design's output from `inputs`, which are words in the form of keys.
/// Returns nothing if no network is found in time.
[[nodiscard]] std::optional<Network> recover_network(const GateDesign& design, Roles& roles,
                                                     const std::vector<LogicWord>& inputs, int rank,
                                                     const CheckParams& params);

}  // namespace axmed::check
