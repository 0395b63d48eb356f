/// Sliding graphs as a video core needs them: for several columns a clock, and cut where a border can be put in.
#pragma once

#include <optional>

#include "network/schedule.hpp"

namespace axmed {

/// The graph for `lanes` columns a clock: its inputs and outputs are those of each lane in turn, from the left. Each
/// lane's outputs are those that the graph gives `lag` columns earlier.
[[nodiscard]] Graph widened(const Graph& graph, int lanes, int lag = 0);

/// The graph with `step` clocks from a column to the next.
[[nodiscard]] Graph slowed(Graph graph, int step);

/// What is computed once for each column, and the rest, unrolled over a window of those results. A border can be put in
/// between the two without a pause. Within a node that spans several columns it cannot: at the end of a line, that node
/// would have one value more to compute than there are clocks.
struct ColumnSplit {
  Graph shared;  ///< From the rows of one column to its results.
  Graph window;  ///< Its input x * results + k is result k of column x, from the left. It has an output for each lane.
  /// Set for a result that is of a column and the one before it: the result that it equals if those two are the same.
  std::vector<std::optional<int>> on_equal_columns;
};

/// With `pairs`, nodes on two neighbouring columns are shared too, where a replicated border turns them into wiring.
[[nodiscard]] ColumnSplit split_at_columns(const Sliding& graph, int lanes, bool pairs);

}  // namespace axmed
