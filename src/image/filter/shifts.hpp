/// A sliding network as it is, in one pass that delays a signal by shifting it within its register. The passes of
/// plan_across() go through memory instead, where most of their loads straddle two lines of the cache.
#pragma once

#include "image/filter/passes.hpp"
#include "image/filter/task.hpp"

namespace axmed {

/// None if the network shares nothing, a delay is too long, or there is no machine code.
[[nodiscard]] std::optional<Plan> plan_shifting(const FilterTask& task, const Sliding& graph);

}  // namespace axmed
