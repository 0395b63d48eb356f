/// Builds sliding networks for the clamp, which is the centre-weighted median of Ko and Lee (1991): the centre pixel,
/// limited to the range from the k-th smallest to the k-th largest of its neighbours.
///
/// The neighbours are sorted column by column, and the columns are merged in pairs, once for the k smallest values and
/// once for the k largest. The only sharing comes from SlidingBuilder, which reuses a node that already exists for the
/// other bound or for a position some columns away. To make the most of that, each column merges in the pixel of the
/// centre's row last. The centre's column, which lacks that pixel, then needs the same nodes as the other columns,
/// without their last step.
#include <fmt/format.h>

#include <algorithm>

#include "axmed/cost.hpp"
#include "network/footprint.hpp"
#include "network/sliding.hpp"
#include "network/sorters.hpp"

namespace axmed {
namespace {

/// Builds one variant of the clamp. generate_clamp() tries many variants, and keeps the one with the fewest nodes.
class ClampBuilder {
 public:
  /// A merge of up to `whole` values in total is done in full, so that its nodes serve both bounds. With `middle_last`,
  /// the middle column is combined last, with the merged left and right halves; otherwise the middle column is merged
  /// with the right half first.
  ClampBuilder(const Footprint& footprint, int k, int whole, bool middle_last)
      : footprint_(footprint), k_(k), whole_(whole), middle_last_(middle_last), graph_(footprint.window()) {}

  Network build(int centre) {
    const Tap low = bound(centre, false);
    const Tap high = bound(centre, true);
    const Tap held = graph_.node(graph_.node(tap_of(footprint_, centre), low).second, high).first;
    return {footprint_, graph_.finish(held), (footprint_.size() + 1) / 2};
  }

 private:
  /// Sorted values, starting from the end that is being sought: descending if `from_top_` is set, otherwise ascending.
  using Run = std::vector<Tap>;

  /// Builds the k-th smallest neighbour, or with `from_top` the k-th largest.
  Tap bound(int centre, bool from_top) {
    from_top_ = from_top;
    const auto [width, height] = footprint_.window();
    const Reach reach = reach_of(footprint_);
    std::vector<Run> columns;
    for (int x = 0; x < width; ++x) {
      std::vector<Run> others;
      Run central;
      for (int y = 0; y < height; ++y) {
        const int input = footprint_.input_at(x, y);
        if (input < 0 || input == centre) continue;
        Run& run = y == reach.up ? central : others.emplace_back();
        run.push_back(tap_of(footprint_, input));
      }
      columns.push_back(merged(merged(others), central));
    }
    const Run left = merged(std::span(columns).first(reach.left));
    const Run right = merged(std::span(columns).last(reach.right));
    const Run& middle = columns[reach.left];
    return middle_last_ ? kth(merged(left, right), middle) : kth(left, merged(middle, right));
  }

  /// Builds the k-th value of two runs together, without merging them. For ascending runs, counted from 0, that value
  /// is the minimum over i of max(a[i - 1], b[k - 1 - i]), where i values are taken from `a` and k - i from `b`.
  /// `reaches` first holds these maxima, and then the results of a balanced tree of minima. For descending runs,
  /// minimum and maximum change places.
  Tap kth(const Run& a, const Run& b) {
    Run reaches;
    for (int i = std::max(k_ - static_cast<int>(b.size()), 0); i <= std::min(k_, static_cast<int>(a.size())); ++i)
      reaches.push_back(i == 0 ? b[k_ - 1] : i == k_ ? a[k_ - 1] : ordered(a[i - 1], b[k_ - 1 - i]).second);
    for (std::size_t i = 0; i + 1 < reaches.size(); i += 2)
      reaches.push_back(ordered(reaches[i], reaches[i + 1]).first);
    return reaches.back();
  }

  /// Compares two values, and returns them in the order of a Run.
  std::pair<Tap, Tap> ordered(Tap a, Tap b) {
    const auto [low, high] = graph_.node(a, b);
    return from_top_ ? std::pair{high, low} : std::pair{low, high};
  }

  /// Merges two runs with Batcher's odd-even merge. Up to `whole_` values are merged in full, and always in ascending
  /// order, so that both bounds ask for the same nodes. In a larger merge, both runs and the result are cut to their
  /// first k values.
  Run merged(Run first, Run second) {
    const bool whole = std::ssize(first) + std::ssize(second) <= whole_;
    Run wires;
    std::array<std::vector<int>, 2> runs;
    for (const int side : {0, 1}) {
      Run& run = side == 0 ? first : second;
      if (whole && from_top_) std::ranges::reverse(run);
      for (const Tap tap : std::span(run).first(whole ? run.size() : std::min<std::size_t>(run.size(), k_))) {
        runs[side].push_back(static_cast<int>(wires.size()));
        wires.push_back(tap);
      }
    }
    std::vector<Pair> pairs;
    const std::vector<int> order = append_merge(pairs, runs[0], runs[1]);
    for (const auto [low, high] : pairs)
      std::tie(wires[low], wires[high]) =
          whole ? graph_.node(wires[low], wires[high]) : ordered(wires[low], wires[high]);
    Run sorted;
    for (const int wire : order) sorted.push_back(wires[wire]);
    if (whole && from_top_) std::ranges::reverse(sorted);
    if (!whole) sorted.resize(std::min<std::size_t>(sorted.size(), k_));
    return sorted;
  }

  /// Merges any number of runs, in a balanced tree.
  Run merged(std::span<const Run> runs) {
    if (runs.size() < 2) return runs.empty() ? Run() : runs[0];
    const Run first = merged(runs.first(runs.size() / 2));
    return merged(first, merged(runs.subspan(runs.size() / 2)));
  }

  const Footprint& footprint_;
  int k_;
  int whole_;
  bool middle_last_;
  bool from_top_ = false;  ///< Whether the bound being built is the upper one.
  SlidingBuilder graph_;
};

}  // namespace

Network generate_clamp(const Footprint& footprint, int k) {
  check_footprint(footprint);
  const std::optional<int> centre = centre_of(footprint);
  if (!centre) throw InputError(fmt::format("the {} has no centre to clamp", name_of(footprint)));
  const int neighbours = footprint.size() - 1;
  if (k < 1 || 2 * k > neighbours)
    throw InputError(fmt::format("a clamp's K is from 1 to half of the {} neighbours, which {} is not", neighbours, k));
  if (2 * k == neighbours) return generate_exact(footprint);
  std::vector<Network> ways;
  for (int whole = 0; whole <= neighbours; whole += 1 + whole / 4) {
    for (const bool middle_last : {true, false})
      ways.push_back(ClampBuilder(footprint, k, whole, middle_last).build(*centre));
  }
  return std::ranges::min(ways, {}, [](const Network& net) { return std::pair{cost_of(net).cas, cost_of(net).area}; });
}

}  // namespace axmed
