/// Pipelines with few registers.
#pragma once

#include "network/schedule.hpp"

namespace axmed {

/// Like schedule(), no path has more than `levels_per_stage` comparators and as many multiplexers, and the outputs come
/// from registers. But each node runs in whichever clock needs the fewest registers, a window's own registers count
/// as pipeline stages, and a clock may end between a node's comparator and its multiplexers. With `half_level`, a path
/// may have one comparator or one multiplexer more.
[[nodiscard]] Schedule retimed(const Graph& graph, int levels_per_stage, bool half_level);

}  // namespace axmed
