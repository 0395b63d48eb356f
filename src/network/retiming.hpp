/// Retiming: placing the registers of a pipeline so that few are needed.
#pragma once

#include "network/schedule.hpp"

namespace axmed {

/// Schedules a graph with as few registers as a heuristic search can find. As with schedule(), no path between
/// registers has more than `levels_per_stage` comparators and as many multiplexers, and the outputs come from
/// registers.
///
/// Unlike in schedule(), a node may run in any clock cycle that its sources and readers allow, the registers that hold
/// the window also serve as pipeline stages, and a clock cycle may end between a node's comparator and its
/// multiplexers. With `half_level`, a path may have one more comparator or one more multiplexer.
[[nodiscard]] Schedule retimed(const Graph& graph, int levels_per_stage, bool half_level);

}  // namespace axmed
