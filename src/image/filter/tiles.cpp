/// Builds the comparators for a tile of vertically adjacent windows, sharing the sorting between the windows.
///
/// The values that all windows of the tile have in common are sorted once. Values that are too low or too high in that
/// order to be any window's output are dropped. The tile is then cut in two. Each half sorts the further values that
/// its windows have in common, merges them into the remaining list, and drops values again. This repeats down to single
/// windows, where only the wanted ranks remain.
///
/// For example, take the 5x5 median, which is rank 12 counted from 0. A tile of four windows covers the rows 0 to 7:
///
///     windows     common rows   rows merged in   ranks kept
///     0 to 3      3 to 4        3 and 4          0 to 9 of 10 values
///     0 and 1     1 to 4        1 and 2          7 to 12 of 20 values
///     0           0 to 4        0                12 of 25 values
///
/// The windows 0 and 1 each have only 5 more values to come, so a value below rank 7 of their 20 common values cannot
/// rise to rank 12, and a value above rank 12 can never fall to it.
///
/// Successive calls of the pass move down the image by one tile, and so meet some of the same rows again. With
/// TileParams::carries, a call leaves sorted lists in scratch memory (the carried rows), and later calls load those
/// lists instead of sorting the same values again.
///
/// The method follows Adams, "Fast median filters using separable sorting networks" (2021), along one axis only. It
/// takes about a quarter fewer operations than the best sliding networks, which must do the same work at every step.
#include "image/filter/tiles.hpp"

#include <algorithm>
#include <bit>
#include <iterator>
#include <map>
#include <set>

#include "image/filter/merger.hpp"

namespace axmed {
namespace {

/// A set of places (sample positions) in a tile, in ascending order. A place is numbered row * width + column, where
/// `width` is the window's width, and `row` is the interleaved row (see WindowLayout) counted from the top of the first
/// window.
using Places = std::vector<int>;

/// Builds the pass for a tile of `outputs` windows, where `outputs` is a power of two.
class Tile {
 public:
  Tile(const WindowLayout& layout, const TileParams& params, int outputs)
      : layout_(layout), params_(params), outputs_(outputs), row_(layout.window().width * layout.planes) {
    for (int i = 0; i < layout.footprint.size(); ++i)
      window_.push_back(layout.row_of(i) * layout.window().width + layout.footprint.column_of(i));
    std::ranges::sort(window_);
    split(0, outputs, {}, {}, 0);
    if (!params.carries) return;
    // The first build was a trial that shows which sets of places a call sorts. Record those sets and build the pass
    // again, so that sorted() can load each set that an earlier call has already sorted.
    for (const auto& known : sorted_) wanted_.insert(known.first);
    sorted_.clear();
    pass_ = {};
    split(0, outputs, {}, {}, 0);
    // Store what the next call will load. The next call lies `outputs` rows lower, so the set that it knows as `places`
    // is moved(places, outputs) in this call.
    //
    // The map's order matters for two reasons. First, it visits the upper (older) sets before the lower (newer) ones.
    // The values stored for an upper set may be loaded from the carried rows of a lower set, and must be copied before
    // those rows are overwritten. Second, sorted() may add sets to `carried_` during the loop. Those sets lie lower
    // than the current set, so the loop still reaches them.
    for (const auto& [places, first] : carried_) {
      int row = first;
      for (const Signal value : sorted(moved(places, outputs))) pass_.store(value, {Place::Space::carried_on, row++});
    }
  }

  /// Finishes the pass, and describes the rows and columns that it reads.
  Plan plan() {
    const auto [width, height] = layout_.window();
    const int planes = layout_.planes;
    // Check only the bottom row of each window for NaNs. These are the rows that the tile above did not cover.
    for (int row = (height - 1) * planes; row < (height - 1 + outputs_) * planes; ++row)
      pass_.watch({Place::Space::source, row});
    Pass pass = pass_.finish(0);
    for (int i = 0; params_.with_centres && i < outputs_; ++i)
      pass.centres.push_back({Place::Space::source, layout_.own_row() + i * planes});
    // Count the rows at the top of the tile that the pass never reads, for example because their values are carried.
    // Then renumber the source rows to begin at the first row that is read.
    int unread = params_.with_centres ? layout_.top : height;
    for (const Place& place : pass.loads) {
      if (place.space == Place::Space::source) unread = std::min(unread, place.row / planes);
    }
    for (std::vector<Place>* places : {&pass.loads, &pass.centres}) {
      for (Place& place : *places) place.row -= place.space == Place::Space::source ? unread * planes : 0;
    }
    return {.passes = {pass},
            .outputs = outputs_,
            .sources = height - 1 + outputs_ - unread,
            .first_source = unread - layout_.top,
            .warm_up = carried_rows_ > 0 ? height - 1 : 0,
            .unwatched = carried_rows_ > 0 ? 0 : height - 1,
            .before = layout_.left * params_.pixel_bytes,
            .after = (width - 1 - layout_.left) * params_.pixel_bytes,
            // Many carried rows cannot stay in the first-level cache. They are then best read from the second-level
            // cache in long runs, so the strip is 2048 bytes wide.
            .strip = carried_rows_ < 50 ? strip_for(carried_rows_) : 2048,
            .carried_rows = carried_rows_};
  }

 private:
  /// Returns the places that lie `rows` image rows further down.
  [[nodiscard]] Places moved(Places places, int rows) const {
    for (int& place : places) place += rows * row_;
    return places;
  }

  /// Adds the comparators and the output stores for the `count` windows that begin with window `first`.
  ///
  /// `held` is the set of places that the enclosing, larger group of windows has in common. `order` is the sorted list
  /// of the values at those places, without the `dropped` lowest values and without some of the highest.
  void split(int first, int count, const Places& held, Sorted order, int dropped) {
    // `common` holds the places that all `count` windows cover. `more` holds the common places not yet merged.
    Places common = moved(window_, first);
    for (int i = 1; i < count; ++i) {
      std::erase_if(common,
                    [&](int place) { return !std::ranges::binary_search(window_, place - (first + i) * row_); });
    }
    Places more;
    std::ranges::set_difference(common, held, std::back_inserter(more));
    // With nothing to merge into, sort the first part of `more` and use that as `order`. The last merge of the sort is
    // then the merge below, which skips the comparators of the values that are dropped.
    if (order.empty() && more.size() > 1) {
      order = sorted({more.begin(), more.begin() + first_part(more)});
      more.erase(more.begin(), more.begin() + std::ssize(order));
    }
    // Element j of the merged list counts as rank dropped + j. Each of the `to_come` values that a window has outside
    // `common` may raise that rank by one. So the element can be an output only if
    //
    //     least - to_come <= dropped + j <= most,
    //
    // which is the range from `too_low` up to but not including `end`.
    const int to_come = static_cast<int>(window_.size() - common.size());
    const int too_low = std::max(params_.least - to_come - dropped, 0);
    const int end = std::min(static_cast<int>(order.size() + more.size()), params_.most + 1 - dropped);
    order = merger_.merge(pass_, order, sorted(more), too_low, end);
    for (int half = 0; count > 1 && half < 2; ++half)
      split(first + half * count / 2, count / 2, common, order, dropped + too_low);
    for (int i = 0; count == 1 && i < std::ssize(order); ++i)
      pass_.store(order[i], {Place::Space::output, first * static_cast<int>(order.size()) + i});
  }

  /// Returns all the values at `places` in ascending order. A set that this call has already sorted is reused, a set
  /// that a recent call has sorted is loaded from carried rows, and any other set is sorted by merging two parts.
  Sorted sorted(const Places& places) {
    if (places.empty()) return {};
    const int width = layout_.window().width;
    if (places.size() == 1)
      return {pass_.load(
          {Place::Space::source, places[0] / width, (places[0] % width - layout_.left) * params_.pixel_bytes})};
    if (sorted_.contains(places)) return sorted_[places];
    if (!is_carried(places)) {
      const auto middle = places.begin() + first_part(places);
      const Sorted upper = sorted({places.begin(), middle});
      return sorted_[places] =
                 merger_.merge(pass_, upper, sorted({middle, places.end()}), 0, static_cast<int>(places.size()));
    }
    carried_[places] = carried_rows_;
    Sorted order(places.size());
    for (Signal& value : order) value = pass_.load({Place::Space::carried, carried_rows_++});
    return sorted_[places] = order;
  }

  /// Returns whether to load the sorted values at `places` from carried rows. That is possible if an earlier call
  /// sorted the same pixels, which that call knew as moved(places, calls * outputs_). Every call in between must copy
  /// the values, so for few values or many calls it is cheaper to sort again. The values are carried only if
  /// calls <= log2(places.size()).
  [[nodiscard]] bool is_carried(const Places& places) const {
    for (int calls = 1; calls < static_cast<int>(std::bit_width(places.size())); ++calls) {
      if (wanted_.contains(moved(places, calls * outputs_))) return true;
    }
    return false;
  }

  /// Returns how many of `places` go into the first of the two parts that are sorted separately and then merged.
  ///
  /// Several whole rows are cut at the boundaries where the tile's halves, quarters and so on begin, so that the same
  /// runs of rows recur and their sorted lists can be reused. The common rows of a group of n windows begin at a row r
  /// for which r + 1 is a multiple of n. So `top`, `bottom` and `cut` are row numbers plus 1, and `cut` is a multiple
  /// of `run` near the middle. `run` is the largest power of two, up to `outputs_`, that has a multiple above `top` and
  /// not above `bottom`.
  ///
  /// A single row, a window of one column, and a footprint with gaps are simply cut in half.
  [[nodiscard]] std::ptrdiff_t first_part(const Places& places) const {
    const auto top = static_cast<unsigned>(places.front() / row_ + 1);
    const auto bottom = static_cast<unsigned>(places.back() / row_ + 1);
    if (top == bottom || row_ == 1 || layout_.footprint.has_gaps()) return std::ssize(places) / 2;
    const unsigned run = std::min<unsigned>(std::bit_floor(top ^ bottom), outputs_);
    const unsigned cut = std::clamp((top + bottom + run) / 2 / run, top / run + 1, bottom / run) * run;
    return std::ptrdiff_t{cut - top} * row_;
  }

  const WindowLayout& layout_;
  TileParams params_;
  int outputs_;    ///< The number of windows in the tile.
  int row_;        ///< The number of places in one image row, over all planes.
  Places window_;  ///< The places of the first window.
  PassBuilder pass_;
  Merger merger_;
  std::map<Places, Sorted> sorted_;  ///< The sets that this call has sorted or loaded so far.
  std::set<Places> wanted_;          ///< The sets that a call sorts if nothing is carried.
  std::map<Places, int> carried_;    ///< The sets that are loaded, each with the first of its carried rows.
  int carried_rows_ = 0;             ///< One row for each carried value.
};

/// Estimates the instructions for one window: two for each comparator, and one for each load and each store.
double work_of(const Plan& plan) {
  const Pass& pass = plan.passes[0];
  return static_cast<double>(2 * pass.nodes.size() + pass.loads.size() + pass.stores.size()) / plan.outputs;
}

}  // namespace

Plan plan_tiles(const WindowLayout& layout, const TileParams& params) {
  const int height = layout.window().height;
  Plan best = Tile(layout, params, height == 1 ? 1 : 4).plan();
  // A taller tile shares more sorting, but needs more code and reads more rows at a time. So the tile is doubled only
  // while that saves at least 10% of the work for each window.
  while (2 * best.outputs < height) {
    Plan longer = Tile(layout, params, 2 * best.outputs).plan();
    if (work_of(longer) > 0.9 * work_of(best)) break;
    best = std::move(longer);
  }
  return best;
}

}  // namespace axmed
