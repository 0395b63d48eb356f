#include "codegen/columns.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "network/sliding.hpp"

namespace axmed {

ColumnSplit split_at_columns(const Sliding& graph, int levels_per_stage) {
  const int height = graph.window.height;
  const std::vector<std::uint64_t> delays = delays_in_use(graph);
  const auto shifts_of = [&](int node) { return delays[height + 2 * node] | delays[height + 2 * node + 1]; };

  // For a signal of one column: its number in the column's graph, and that column's delay.
  std::vector<std::optional<Tap>> in_column(delays.size());
  for (int row = 0; row < height; ++row) in_column[row] = Tap{row, 0};
  std::vector<SlidingNode> column_nodes;
  std::vector<int> window_nodes;
  std::vector<Tap> results;
  const auto result_of = [&](Tap own) {
    const auto found = std::ranges::find(results, Tap{own.signal, 0});
    if (found != results.end()) return static_cast<int>(found - results.begin());
    results.push_back({own.signal, 0});
    return static_cast<int>(results.size()) - 1;
  };
  const auto note_read = [&](Tap tap) {
    if (const auto& own = in_column[tap.signal]) result_of(*own);
  };
  for (int i = 0; i < std::ssize(graph.nodes); ++i) {
    const auto [a, b] = graph.nodes[i];
    const auto& of_a = in_column[a.signal];
    const auto& of_b = in_column[b.signal];
    if (of_a && of_b && of_a->delay + a.delay == of_b->delay + b.delay && std::popcount(shifts_of(i)) > 1) {
      const Signal low = height + 2 * static_cast<int>(column_nodes.size());
      column_nodes.push_back({{of_a->signal, 0}, {of_b->signal, 0}});
      for (const int side : {0, 1}) in_column[height + 2 * i + side] = Tap{low + side, of_a->delay + a.delay};
    } else {
      window_nodes.push_back(i);
      note_read(a);
      note_read(b);
    }
  }
  note_read(graph.output);

  const int count = static_cast<int>(results.size());
  const int inputs = count * graph.window.width;
  std::map<std::pair<Signal, int>, Signal> copies;
  const auto unrolled = [&](Tap tap, int shift) {
    const auto& own = in_column[tap.signal];
    const int delay = tap.delay + shift;
    return Tap{own ? (own->delay + delay) * count + result_of(*own) : copies.at({tap.signal, delay}), 0};
  };
  std::vector<SlidingNode> nodes;
  for (const int i : window_nodes) {
    for (std::uint64_t rest = shifts_of(i); rest != 0; rest &= rest - 1) {
      const int shift = std::countr_zero(rest);
      for (const int side : {0, 1})
        copies[{height + 2 * i + side, shift}] = inputs + 2 * static_cast<int>(nodes.size()) + side;
      nodes.push_back({unrolled(graph.nodes[i].a, shift), unrolled(graph.nodes[i].b, shift)});
    }
  }
  const Tap output = unrolled(graph.output, 0);
  return {schedule(height, column_nodes, results, levels_per_stage),
          schedule(inputs, nodes, {&output, 1}, levels_per_stage)};
}

}  // namespace axmed
