/// Plans a sliding network unchanged, as a pass that delays a signal by shifting it within registers. The passes of
/// plan_across() delay signals through memory instead, where most of their loads straddle two cache lines.
#pragma once

#include "image/filter/passes.hpp"
#include "image/filter/task.hpp"

namespace axmed {

/// Returns nothing if the network delays no node's result, if a delay is longer than longest_shift bytes, or if machine
/// code cannot be generated.
[[nodiscard]] std::optional<Plan> plan_shifting(const FilterTask& task, const Sliding& graph);

}  // namespace axmed
