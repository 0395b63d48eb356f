/// Lists the ways to divide a window into tiers, builds exact networks on those tiers by merging sorted runs, and
/// converts between tiered comparators and sliding graphs.
#include "network/sharing.hpp"

#include <algorithm>
#include <map>

#include "network/sliding.hpp"
#include "network/sorters.hpp"

namespace axmed {
namespace {

/// Covers the `count` columns that start at the delay `first` with blocks of the given `widths`, which ascend. As many
/// blocks of the greatest width as fit are placed. Each of these blocks, and the columns left over, are then covered
/// recursively with the narrower widths. `places[i]` receives the delay of the newest column of each block of width
/// `widths[i]`.
///
/// With `rest_newest`, the columns left over are the newest, which wait in registers that the pipeline needs anyway.
/// Otherwise they are the oldest.
void tile(int first, int count, std::span<const int> widths, bool rest_newest, std::vector<std::vector<int>>& places) {
  if (widths.empty()) return;
  const int width = widths.back();
  const std::span<const int> narrower = widths.first(widths.size() - 1);
  const int rest = count % width;
  for (int i = 0; i < count / width; ++i) {
    const int place = first + (rest_newest ? rest : 0) + i * width;
    places[narrower.size()].push_back(place);
    tile(place, width, narrower, rest_newest, places);
  }
  tile(rest_newest ? first : first + count - rest, rest, narrower, rest_newest, places);
}

/// Finds the rectangle without gaps that offers the most sharing, measured as (width - 1) * rows, the number of pixels
/// that the rectangle has in common with its previous position. Ties go to the taller rectangle.
Tier largest_block(const Footprint& footprint) {
  const auto [width, height] = footprint.window();
  const auto worth = [](const Tier& block) { return std::pair{(block.width - 1) * block.rows, block.rows}; };
  Tier best{.width = 1};
  for (int top = 0; top < height; ++top) {
    // `whole[delay]` says whether that column has no gap in the `rows` rows from `top`.
    std::vector<char> whole(width, 1);
    for (int rows = 1; top + rows <= height; ++rows) {
      for (int delay = 0, run = 0; delay < width; ++delay) {
        if (window_input(footprint, top + rows - 1, delay) < 0) whole[delay] = 0;
        run = whole[delay] != 0 ? run + 1 : 0;
        best = std::ranges::max(best, Tier{delay + 1 - run, run, {}, top, rows}, {}, worth);
      }
    }
  }
  return best;
}

/// Tiles `block`, and returns one tier for each of the `widths`, followed by the tier of the whole window.
Sharing sharing_of(Window window, const Tier& block, const std::vector<int>& widths, bool rest_newest) {
  std::vector<std::vector<int>> places(widths.size());
  tile(block.first, block.width, widths, rest_newest, places);
  Sharing sharing;
  for (std::size_t i = 0; i < widths.size(); ++i) {
    std::ranges::sort(places[i]);
    Tier& tier = sharing.emplace_back(Tier{places[i].front(), widths[i], {}, block.top, block.rows});
    for (std::size_t copy = 1; copy < places[i].size(); ++copy) tier.shifts.push_back(places[i][copy] - tier.first);
  }
  sharing.push_back({0, window.width, {}, 0, window.height});
  return sharing;
}

/// Tracks which tap of a sliding graph is on each wire of the window, while comparators are applied tier by tier.
class Taps {
 public:
  explicit Taps(const Footprint& footprint) : footprint_(footprint) {
    for (int wire = 0; wire < footprint.size(); ++wire) on_wire_.push_back(tap_of(footprint, wire));
  }

  Tap operator[](int wire) const { return on_wire_[wire]; }

  /// Puts the minimum and the maximum of the graph's node number `node` on the wires of `pair`.
  void apply(Pair pair, int node) {
    on_wire_[pair.low] = {footprint_.window().height + 2 * node, 0};
    on_wire_[pair.high] = {footprint_.window().height + 2 * node + 1, 0};
  }

  /// Fills the wires of the tier's older copies with the taps of its newest copy, delayed by each copy's shift.
  void copy(const Tier& tier) {
    for (const int wire : wires_of(footprint_, tier)) {
      for (const int shift : tier.shifts)
        on_wire_[wire - shift] = {on_wire_[wire].signal, on_wire_[wire].delay + shift};
    }
  }

  /// Returns the first of `wires` that carries `tap`, or -1 if none does.
  [[nodiscard]] int find(Tap tap, const std::vector<int>& wires) const {
    const auto found = std::ranges::find(wires, tap, [&](int wire) { return on_wire_[wire]; });
    return found == wires.end() ? -1 : *found;
  }

 private:
  const Footprint& footprint_;
  std::vector<Tap> on_wire_;
};

}  // namespace

std::vector<Sharing> ways_to_share(const Footprint& footprint) {
  const Tier block = largest_block(footprint);
  // A chain lists the widths of the shared tiers. The empty chain shares nothing, and every other chain starts with
  // single columns. Each further width is two or three times the previous width, or 3 after 2, and must fit into the
  // block at least twice.
  std::vector<std::vector<int>> chains{{}};
  if (block.width > 1) chains.push_back({1});
  for (std::size_t i = 1; i < chains.size(); ++i) {
    const int last = chains[i].back();
    for (const int next : {2 * last, 3 * last, last == 2 ? 3 : block.width}) {
      if (2 * next > block.width) continue;
      std::vector<int> longer = chains[i];
      longer.push_back(next);
      chains.push_back(std::move(longer));
    }
  }
  std::vector<Sharing> ways;
  for (const std::vector<int>& chain : chains) {
    for (const bool rest_newest : {true, false}) {
      Sharing way = sharing_of(footprint.window(), block, chain, rest_newest);
      if (ways.empty() || ways.back() != way) ways.push_back(std::move(way));
    }
  }
  return ways;
}

std::vector<int> wires_of(const Footprint& footprint, const Tier& tier) {
  std::vector<int> wires;
  for (int delay = tier.first; delay < tier.first + tier.width; ++delay) {
    for (int row = tier.top; row < tier.top + tier.rows; ++row) wires.push_back(window_input(footprint, row, delay));
  }
  std::erase(wires, -1);
  return wires;
}

TieredPairs merging_network(const Footprint& footprint, const Sharing& sharing, int rank, bool narrow_first,
                            const std::vector<Pair>& column) {
  // The sorted runs so far, each as its wires in ascending order of value, keyed by the delay of the run's newest
  // column. At first, each wire is a run by itself.
  std::multimap<int, std::vector<int>> runs;
  for (int wire = 0; wire < footprint.size(); ++wire) runs.insert({tap_of(footprint, wire).delay, {wire}});
  // Removes and returns the runs within the copy of `tier` that is `shift` columns older than the newest copy.
  const auto take = [&](const Tier& tier, int shift) {
    std::vector<std::vector<int>> taken;
    const auto end = runs.lower_bound(tier.first + shift + tier.width);
    for (auto run = runs.lower_bound(tier.first + shift); run != end;) {
      const int row = footprint.row_of(run->second[0]);
      const bool within = row >= tier.top && row < tier.top + tier.rows;
      if (within) taken.push_back(run->second);
      run = within ? runs.erase(run) : std::next(run);
    }
    return taken;
  };
  TieredPairs result;
  for (const Tier& tier : sharing) {
    std::vector<Pair>& pairs = result.tiers.emplace_back();
    std::vector<std::vector<int>> parts = take(tier, 0);
    if (tier.width == 1 && !column.empty()) {
      parts = {wires_of(footprint, tier)};
      for (const auto [low, high] : column) pairs.push_back({parts[0][low], parts[0][high]});
    }
    while (parts.size() > 1) {
      std::ranges::stable_sort(parts, {}, &std::vector<int>::size);
      if (!narrow_first && parts.size() == 3) std::ranges::reverse(parts);
      parts.push_back(append_merge(pairs, parts[0], parts[1]));
      parts.erase(parts.begin(), parts.begin() + 2);
    }
    runs.insert({tier.first, parts[0]});
    // The older copies need no comparators: each holds the same sorted run, on wires that are `shift` lower.
    for (const int shift : tier.shifts) {
      take(tier, shift);
      for (int& wire : runs.insert({tier.first + shift, parts[0]})->second) wire -= shift;
    }
  }
  result.output = runs.begin()->second[rank - 1];
  return result;
}

Sliding to_sliding(const Footprint& footprint, const Sharing& sharing, const TieredPairs& pairs) {
  Sliding graph{.window = footprint.window()};
  Taps taps(footprint);
  for (std::size_t tier = 0; tier < sharing.size(); ++tier) {
    for (const Pair pair : pairs.tiers[tier]) {
      graph.nodes.push_back({taps[pair.low], taps[pair.high]});
      taps.apply(pair, static_cast<int>(graph.nodes.size()) - 1);
    }
    taps.copy(sharing[tier]);
  }
  graph.output = taps[pairs.output];
  return without_unused_nodes(graph);
}

std::optional<TieredPairs> to_tiered_pairs(const Footprint& footprint, const Sliding& graph, const Sharing& sharing) {
  const std::vector<Delays> delays = delays_in_use(graph);
  std::vector<char> placed(graph.nodes.size());
  Taps taps(footprint);
  TieredPairs result;
  std::vector<int> wires;
  for (const Tier& tier : sharing) {
    std::vector<Pair>& pairs = result.tiers.emplace_back();
    wires = wires_of(footprint, tier);
    for (int i = 0, low = graph.window.height; i < std::ssize(graph.nodes); ++i, low += 2) {
      // A tier with several copies takes only the nodes that are used at some delay other than 0.
      const bool read_later = (delays[low] | delays[low + 1]) > 1;
      if (placed[i] || (!tier.shifts.empty() && !read_later)) continue;
      const Pair pair{taps.find(graph.nodes[i].a, wires), taps.find(graph.nodes[i].b, wires)};
      if (pair.low < 0 || pair.high < 0 || pair.low == pair.high) continue;
      pairs.push_back(pair);
      taps.apply(pair, i);
      placed[i] = 1;
    }
    taps.copy(tier);
  }
  result.output = taps.find(graph.output, wires);
  if (result.output < 0) return std::nullopt;
  return result;
}

}  // namespace axmed
