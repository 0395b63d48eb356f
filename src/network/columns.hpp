/// A sliding network cut in two: what is computed once for each column, and the rest, unrolled over a window of those
/// results. A border can be replicated between the two without a pause, which it cannot where a shared node spans
/// several columns: at the end of a line that node would have one value more to compute than there are clocks.
#pragma once

#include "network/schedule.hpp"

namespace axmed {

struct ColumnSplit {
  Schedule column;  ///< From the rows of one column to its results.
  Schedule window;  ///< Its input d * results + k is result k of the column d back.
};

[[nodiscard]] ColumnSplit split_at_columns(const Sliding& graph, int levels_per_stage);

}  // namespace axmed
