/// Implements the transformations of sliding graphs for a video core. Most of the file is the Splitter, which divides a
/// graph into the part that is computed once for each column and the part that is computed for each window.
#include "network/columns.hpp"

#include <algorithm>
#include <bit>
#include <bitset>
#include <map>

#include "network/sliding.hpp"

namespace axmed {
namespace {

/// The greatest window height, in rows, for which truth tables are kept. Taller windows share no pairs of columns.
constexpr int tallest_table = 11;
/// The truth table of a function of one column, with a bit for each binary input.
using Table = std::bitset<1 << tallest_table>;

/// Implements split_at_columns(). A node moves to the shared part if the window uses the node at several delays and
/// share() accepts it. Every other node is copied into the window part, once for each column at which a lane needs it.
///
/// A column number x counts from the left across the windows of all lanes, from 0 to width + lanes - 2.
class Splitter {
 public:
  Splitter(const Sliding& graph, int lanes, bool pairs)
      : graph_(graph),
        height_(graph.window.height),
        lanes_(lanes),
        pairs_(pairs && height_ <= tallest_table),
        delays_(delays_in_use(graph)),
        moved_(delays_.size()) {
    split_.shared.inputs = height_;
    for (int row = 0; row < height_; ++row) {
      moved_[row] = Tap{row, 0};
      Shared& input = shared_.emplace_back();
      for (std::size_t values = 0; pairs_ && values < input.table.size(); ++values)
        input.table[values] = ((values >> row) & 1) != 0;
    }
  }

  ColumnSplit run() {
    std::vector<int> unshared;
    for (int i = 0; i < std::ssize(graph_.nodes); ++i) {
      if (count_of(shifts_of(i)) > 1 && share(i)) continue;
      unshared.push_back(i);
      for (const Tap tap : {graph_.nodes[i].a, graph_.nodes[i].b}) note_read(tap);
    }
    note_read(graph_.output);

    Graph& window = split_.window;
    window.inputs = static_cast<int>(split_.shared.outputs.size()) * (graph_.window.width + lanes_ - 1);
    for (const int i : unshared) {
      for (int x = graph_.window.width + lanes_ - 2; x >= 0; --x) {
        if (!needed_at(i, x)) continue;
        for (const int side : {0, 1}) copies_[{height_ + 2 * i + side, x}] = window.signals() + side;
        window.nodes.push_back({unrolled(graph_.nodes[i].a, x), unrolled(graph_.nodes[i].b, x)});
      }
    }
    for (int lane = 0; lane < lanes_; ++lane)
      window.outputs.push_back(unrolled(graph_.output, graph_.window.width - 1 + lane));
    return std::move(split_);
  }

 private:
  /// What is known about a signal of the shared part.
  struct Shared {
    bool of_pair = false;  ///< Whether the signal depends on two neighbouring columns instead of one.
    Table table;           ///< The signal's function when both columns hold the same values. Filled only with `pairs_`.
  };

  /// Returns the delays at which the graph's output depends on either result of the node.
  [[nodiscard]] Delays shifts_of(int node) const {
    return delays_[height_ + 2 * node] | delays_[height_ + 2 * node + 1];
  }

  /// Whether some lane needs a copy of the node that is evaluated with column x as the newest column.
  [[nodiscard]] bool needed_at(int node, int x) const {
    for (int lane = 0; lane < lanes_; ++lane) {
      const int shift = graph_.window.width - 1 + lane - x;
      if (shift >= 0 && shift < graph_.window.width && ((shifts_of(node) >> shift) & 1) != 0) return true;
    }
    return false;
  }

  /// Finds a signal of the shared part that depends on only one column and has this truth table.
  [[nodiscard]] std::optional<Signal> of_one_column(const Table& table) const {
    const auto found =
        std::ranges::find_if(shared_, [&](const Shared& other) { return !other.of_pair && other.table == table; });
    return found == shared_.end() ? std::nullopt : std::optional(static_cast<Signal>(found - shared_.begin()));
  }

  /// Moves a node to the shared part if possible, and returns whether the node was moved. Both sources must already be
  /// in the shared part. `span` is the number of columns that the node depends on, minus 1, and must normally be 0.
  /// With `pairs_`, a span of 1 is allowed too, provided that on two equal columns each result equals an existing
  /// signal of one column. That signal can then stand in for the result at a replicated border.
  bool share(int node) {
    const auto [a, b] = graph_.nodes[node];
    const std::optional<Tap> moved_a = moved_[a.signal];
    const std::optional<Tap> moved_b = moved_[b.signal];
    if (!moved_a || !moved_b) return false;
    const int newest = std::min(moved_a->delay + a.delay, moved_b->delay + b.delay);
    const Tap first{moved_a->signal, moved_a->delay + a.delay - newest};
    const Tap second{moved_b->signal, moved_b->delay + b.delay - newest};
    const auto reach = [&](Tap tap) { return tap.delay + (shared_[tap.signal].of_pair ? 1 : 0); };
    const int span = std::max(reach(first), reach(second));
    const Table low = shared_[first.signal].table & shared_[second.signal].table;
    const Table high = shared_[first.signal].table | shared_[second.signal].table;
    if (span > (pairs_ && of_one_column(low) && of_one_column(high) ? 1 : 0)) return false;
    for (const int side : {0, 1}) moved_[height_ + 2 * node + side] = Tap{split_.shared.signals() + side, newest};
    split_.shared.nodes.push_back({first, second});
    shared_.insert(shared_.end(), {{span == 1, low}, {span == 1, high}});
    return true;
  }

  /// Returns the index of a shared signal among the shared part's outputs, and adds the output if it is new. For a
  /// signal of two columns, the signal that stands in at the border is made an output first.
  int result_of(Signal signal) {
    std::vector<Tap>& results = split_.shared.outputs;
    const auto found = std::ranges::find(results, Tap{signal, 0});
    if (found != results.end()) return static_cast<int>(found - results.begin());
    const auto same = shared_[signal].of_pair ? of_one_column(shared_[signal].table) : std::nullopt;
    const std::optional<int> stand_in = same ? std::optional(result_of(*same)) : std::nullopt;
    split_.on_equal_columns.push_back(stand_in);
    results.push_back({signal, 0});
    return static_cast<int>(results.size()) - 1;
  }

  /// Records that the window part reads `tap`. If the signal is in the shared part, it becomes an output of that part.
  void note_read(Tap tap) {
    if (const auto& shared_tap = moved_[tap.signal]) result_of(shared_tap->signal);
  }

  /// Returns the signal of the window part that holds `tap`, for a reader that has column x as its newest column.
  Tap unrolled(Tap tap, int x) {
    const auto& shared_tap = moved_[tap.signal];
    if (!shared_tap) return {copies_.at({tap.signal, x - tap.delay}), 0};
    return {(x - tap.delay - shared_tap->delay) * static_cast<int>(split_.shared.outputs.size()) +
                result_of(shared_tap->signal),
            0};
  }

  const Sliding& graph_;
  int height_;
  int lanes_;
  bool pairs_;
  /// For each signal of `graph_`, the delays at which the output depends on the signal.
  std::vector<Delays> delays_;
  /// For each signal of `graph_` that is in the shared part, the equal signal of that part, with a delay in columns.
  std::vector<std::optional<Tap>> moved_;
  /// Indexed by the signals of the shared part.
  std::vector<Shared> shared_;
  /// For an unshared signal of `graph_` and a column x, the signal's copy in the window part.
  std::map<std::pair<Signal, int>, Signal> copies_;
  ColumnSplit split_;
};

}  // namespace

Graph widened(const Graph& graph, int lanes, int lag) {
  Graph wide{.inputs = graph.inputs * lanes};
  // The column that is `tap.delay` columns to the left of `lane` arrived `clocks` clock cycles ago, in the lane `from`:
  //     lane - tap.delay = from - clocks * lanes, with 0 <= from < lanes.
  const auto moved = [&](Tap tap, int lane) {
    const int clocks = (tap.delay - lane + lanes - 1) / lanes;
    const int from = lane - tap.delay + clocks * lanes;
    if (tap.signal < graph.inputs) return Tap{from * graph.inputs + tap.signal, clocks};
    const int made = tap.signal - graph.inputs;
    return Tap{wide.inputs + 2 * (made / 2 * lanes + from) + made % 2, clocks};
  };
  for (const auto [a, b] : graph.nodes) {
    for (int lane = 0; lane < lanes; ++lane) wide.nodes.push_back({moved(a, lane), moved(b, lane)});
  }
  for (int lane = 0; lane < lanes; ++lane) {
    for (const Tap output : graph.outputs) wide.outputs.push_back(moved({output.signal, output.delay + lag}, lane));
  }
  return wide;
}

Graph slowed(Graph graph, int step) {
  for (auto& [a, b] : graph.nodes) std::tie(a.delay, b.delay) = std::pair{step * a.delay, step * b.delay};
  for (Tap& output : graph.outputs) output.delay *= step;
  return graph;
}

ColumnSplit split_at_columns(const Sliding& graph, int lanes, bool pairs) {
  return Splitter(graph, lanes, pairs).run();
}

}  // namespace axmed
