/// The values that all windows of a tile hold are sorted once. Those too far up or down that order to be any window's
/// output are dropped, and each half of the tile merges the rest with the values that it has in common, down to single
/// windows. That is after Adams, "Fast median filters using separable sorting networks" (2021), along one axis. It
/// takes about a quarter fewer operations than the best sliding networks, which do the same at every step.
#include "image/filter/tiles.hpp"

#include <algorithm>
#include <bit>
#include <iterator>
#include <map>
#include <set>

#include "image/filter/merger.hpp"

namespace axmed {
namespace {

/// Places, numbered along the rows from the first window's top, in ascending order.
using Places = std::vector<int>;

class Tile {
 public:
  Tile(const WindowLayout& pile, const TileParams& params, int outputs)
      : pile_(pile), params_(params), outputs_(outputs), row_(pile.window().width * pile.planes) {
    for (int i = 0; i < pile.footprint.size(); ++i)
      window_.push_back(pile.row_of(i) * pile.window().width + pile.footprint.column_of(i));
    std::ranges::sort(window_);
    split(0, outputs, {}, {}, 0);
    if (!params.carries) return;
    // Now it is known what later calls would sort again.
    for (const auto& known : sorted_) wanted_.insert(known.first);
    sorted_.clear();
    pass_ = {};
    split(0, outputs, {}, {}, 0);
    // The older first, since the newer may be what is stored for it. Those that this adds come later still.
    for (const auto& [places, first] : carried_) {
      int row = first;
      for (const Signal value : sorted(moved(places, outputs))) pass_.store(value, {Place::Space::carried_on, row++});
    }
  }

  Plan plan() {
    const auto [width, height] = pile_.window();
    const int planes = pile_.planes;
    for (int row = (height - 1) * planes; row < (height - 1 + outputs_) * planes; ++row)
      pass_.watch({Place::Space::source, row});
    Pass pass = pass_.finish(0);
    for (int i = 0; params_.with_centres && i < outputs_; ++i)
      pass.centres.push_back({Place::Space::source, pile_.own_row() + i * planes});
    int unread = params_.with_centres ? pile_.top : height;  // Rows at the top.
    for (const Place& place : pass.loads) {
      if (place.space == Place::Space::source) unread = std::min(unread, place.row / planes);
    }
    for (std::vector<Place>* places : {&pass.loads, &pass.centres}) {
      for (Place& place : *places) place.row -= place.space == Place::Space::source ? unread * planes : 0;
    }
    return {.passes = {pass},
            .outputs = outputs_,
            .sources = height - 1 + outputs_ - unread,
            .first_source = unread - pile_.top,
            .warm_up = carried_rows_ > 0 ? height - 1 : 0,
            .unwatched = carried_rows_ > 0 ? 0 : height - 1,
            .before = pile_.left * params_.pixel_bytes,
            .after = (width - 1 - pile_.left) * params_.pixel_bytes,
            // What cannot stay in the first-level cache is best read from the second in long runs.
            .strip = carried_rows_ < 50 ? strip_for(carried_rows_) : 2048,
            .carried_rows = carried_rows_};
  }

 private:
  [[nodiscard]] Places moved(Places places, int rows) const {
    for (int& place : places) place += rows * row_;
    return places;
  }

  /// `order` has the values at `held`, but for the `dropped` lowest and some of the highest.
  void split(int first, int count, const Places& held, Sorted order, int dropped) {
    Places common = moved(window_, first);
    for (int i = 1; i < count; ++i) {
      std::erase_if(common,
                    [&](int place) { return !std::ranges::binary_search(window_, place - (first + i) * row_); });
    }
    Places more;
    std::ranges::set_difference(common, held, std::back_inserter(more));
    if (order.empty() && more.size() > 1) {  // So that their last merge knows what is dropped.
      order = sorted({more.begin(), more.begin() + first_part(more)});
      more.erase(more.begin(), more.begin() + std::ssize(order));
    }
    // Each value still to come may move these up by one.
    const int to_come = static_cast<int>(window_.size() - common.size());
    const int too_low = std::max(params_.least - to_come - dropped, 0);
    const int end = std::min(static_cast<int>(order.size() + more.size()), params_.most + 1 - dropped);
    order = merger_.merge(pass_, order, sorted(more), too_low, end);
    for (int half = 0; count > 1 && half < 2; ++half)
      split(first + half * count / 2, count / 2, common, order, dropped + too_low);
    for (int i = 0; count == 1 && i < std::ssize(order); ++i)
      pass_.store(order[i], {Place::Space::output, first * static_cast<int>(order.size()) + i});
  }

  Sorted sorted(const Places& places) {
    if (places.empty()) return {};
    const int width = pile_.window().width;
    if (places.size() == 1)
      return {pass_.load(
          {Place::Space::source, places[0] / width, (places[0] % width - pile_.left) * params_.pixel_bytes})};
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

  /// If a recent call has sorted them. Each call between copies them, so for few values sorting again is cheaper.
  [[nodiscard]] bool is_carried(const Places& places) const {
    for (int calls = 1; calls < static_cast<int>(std::bit_width(places.size())); ++calls) {
      if (wanted_.contains(moved(places, calls * outputs_))) return true;
    }
    return false;
  }

  /// Whole rows are cut where the tile's halves and quarters are, so that the same runs of them recur.
  [[nodiscard]] std::ptrdiff_t first_part(const Places& places) const {
    const auto top = static_cast<unsigned>(places.front() / row_ + 1);
    const auto bottom = static_cast<unsigned>(places.back() / row_ + 1);
    if (top == bottom || row_ == 1 || pile_.footprint.has_gaps()) return std::ssize(places) / 2;
    const unsigned run = std::min<unsigned>(std::bit_floor(top ^ bottom), outputs_);
    const unsigned cut = std::clamp((top + bottom + run) / 2 / run, top / run + 1, bottom / run) * run;
    return std::ptrdiff_t{cut - top} * row_;
  }

  const WindowLayout& pile_;
  TileParams params_;
  int outputs_;
  int row_;  ///< Places in a row of all planes.
  Places window_;
  PassBuilder pass_;
  Merger merger_;
  std::map<Places, Sorted> sorted_;
  std::set<Places> wanted_;
  std::map<Places, int> carried_;  ///< With the first of their carried rows.
  int carried_rows_ = 0;
};

double work_of(const Plan& plan) {
  const Pass& pass = plan.passes[0];
  return static_cast<double>(2 * pass.nodes.size() + pass.loads.size() + pass.stores.size()) / plan.outputs;
}

}  // namespace

Plan plan_tiles(const WindowLayout& pile, const TileParams& params) {
  const int height = pile.window().height;
  Plan best = Tile(pile, params, height == 1 ? 1 : 4).plan();
  // Longer tiles need more code, and more rows at a time.
  while (2 * best.outputs < height) {
    Plan longer = Tile(pile, params, 2 * best.outputs).plan();
    if (work_of(longer) > 0.9 * work_of(best)) break;
    best = std::move(longer);
  }
  return best;
}

}  // namespace axmed
