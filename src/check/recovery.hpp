/// Finds the min/max network in a circuit, word by word, and proves each step.
#pragma once

#include "check/roles.hpp"

namespace axmed::check {

/// A network that is proved to give the output from these inputs, which are keys. Nothing, if none is found in time.
[[nodiscard]] std::optional<Network> recover_network(const GateDesign& design, Roles& roles,
                                                     const std::vector<LogicWord>& inputs, int rank,
                                                     const CheckParams& params);

}  // namespace axmed::check
