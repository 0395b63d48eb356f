/// Transformations that adapt a sliding graph to a video core: processing several columns in each clock cycle, spacing
/// the columns several cycles apart, and cutting the graph where the image border can be inserted.
#pragma once

#include <optional>

#include "network/schedule.hpp"

namespace axmed {

/// Returns a graph that processes `lanes` adjacent columns in each clock cycle, with a copy of every node for each
/// lane. The inputs and the outputs are listed lane by lane, starting with the leftmost lane. Each lane's outputs are
/// the outputs that the original graph gives `lag` columns earlier.
[[nodiscard]] Graph widened(const Graph& graph, int lanes, int lag = 0);

/// Returns the graph for columns that arrive `step` clock cycles apart: every delay is multiplied by `step`.
[[nodiscard]] Graph slowed(Graph graph, int step);

/// A sliding graph in two parts. The shared part computes some results once for each column. The window part is the
/// rest of the graph, unrolled over a window of those results.
///
/// The image border can be inserted between the two parts without stalling the stream. That is not possible within a
/// node that spans several columns: at the end of a line, such a node would have one more value to compute than there
/// are clock cycles.
struct ColumnSplit {
  /// The inputs are the rows of one column, and the outputs are that column's results.
  Graph shared;
  /// Input x * shared.outputs.size() + k is result k of column x, counted from the left. Each lane has one output.
  Graph window;
  /// Indexed by result, and set only for a result that depends on both a column and the column before. The value is the
  /// index of the result that is equal to this one whenever the two columns are the same.
  std::vector<std::optional<int>> on_equal_columns;
};

/// Splits a graph for a core that processes `lanes` columns in each clock cycle. With `pairs`, a node that spans two
/// neighbouring columns is shared too, if the node reduces to plain wiring at a replicated border, where both columns
/// are the same.
[[nodiscard]] ColumnSplit split_at_columns(const Sliding& graph, int lanes, bool pairs);

}  // namespace axmed
