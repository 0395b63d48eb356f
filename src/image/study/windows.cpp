/// Draws training windows from the search tiles of a corpus, by stratified sampling.
///
/// Most of a filter's faults come from the rare windows whose centre is an impulse (a pixel hit by noise), or that hold
/// several impulses. So windows are grouped into strata by whether the centre is hit, and by the number of other
/// impulses. The rare strata are drawn more often than they occur, and Windows::weights corrects for the difference.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "image/study/corpus.hpp"

namespace axmed {
namespace {

/// Each number of other impulses below this has a stratum. Windows with this many or more share the last stratum.
constexpr int most_others = 3;

/// One way in which a window can be noisy.
struct Case {
  const Condition* condition;
  bool centre_hit;
  int others;  ///< The number of impulses other than the centre.
  /// The cumulative probability of this case and all earlier cases of its stratum. For the last case, this is the
  /// probability of the whole stratum.
  double up_to;
};
using Stratum = std::vector<Case>;

/// Returns the strata that can occur, for windows with `cells` cells besides the centre. All conditions are equally
/// likely, and the number of other impulses k is binomial: P(k) = C(cells, k) * level^k * (1 - level)^(cells - k).
std::vector<Stratum> strata_of(const std::vector<Condition>& conditions, int cells) {
  std::vector<Stratum> strata(std::size_t{2} * (most_others + 1));
  for (const Condition& condition : conditions) {
    const double level = condition.rate();
    for (const bool centre_hit : {false, true}) {
      double chance = (centre_hit ? level : 1 - level) / static_cast<double>(conditions.size());
      for (int i = 0; i < cells; ++i) chance *= 1 - level;
      for (int others = 0; others <= cells; ++others) {
        Stratum& cases = strata[2 * std::min(others, most_others) + (centre_hit ? 1 : 0)];
        if (chance > 0)
          cases.push_back({&condition, centre_hit, others, chance + (cases.empty() ? 0 : cases.back().up_to)});
        chance *= level / (1 - level) * (cells - others) / (others + 1);
      }
    }
  }
  std::erase_if(strata, std::mem_fn(&Stratum::empty));
  return strata;
}

/// Returns the stratum of each block of a round. Every stratum gets one block. The remaining blocks are handed out one
/// at a time, so that each stratum's number of blocks is roughly proportional to the fourth root of its probability.
std::vector<std::size_t> blocks_of(const std::vector<Stratum>& strata) {
  std::vector<std::size_t> all(strata.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::size_t> blocks = all;
  const auto need = [&](std::size_t i) {
    return std::sqrt(std::sqrt(strata[i].back().up_to)) / static_cast<double>(std::ranges::count(blocks, i) + 1);
  };
  while (blocks.size() < Windows::round) blocks.push_back(std::ranges::max(all, {}, need));
  return blocks;
}

/// The pixels that matter to one window. The footprint's inputs come first, and then the window's centre if the centre
/// is not an input. These are the `seen` cells. With `pairs`, a sensor's defect can extend one pixel to the right or
/// down, so the pixels just left of and just above the seen cells follow. Last come any pixels that are only needed to
/// judge the output.
struct Cells {
  Cells(const Footprint& footprint, bool pairs) {
    for (int i = 0; i < footprint.size(); ++i) places.emplace_back(footprint.column_of(i), footprint.row_of(i));
    const Centre middle = footprint.centre();
    centre = index_of({middle.column, middle.row});
    seen = static_cast<int>(places.size());
    for (int i = 0; pairs && i < seen; ++i) {
      const auto [x, y] = places[i];
      next[{index_of({x - 1, y}), false}] = i;
      next[{index_of({x, y - 1}), true}] = i;
    }
    for (int i = 0; i < std::ssize(places); ++i) {
      if (i != centre) others.push_back(i);
    }
    for (int i = 0; i < 9; ++i) around[i] = index_of({middle.column + i % 3 - 1, middle.row + i / 3 - 1});
  }

  /// Returns the index of the cell at `place`, and adds the cell if it is new.
  int index_of(std::pair<int, int> place) {
    const auto index = static_cast<int>(std::ranges::find(places, place) - places.begin());
    if (index == std::ssize(places)) places.push_back(place);
    return index;
  }

  std::vector<std::pair<int, int>> places;  ///< Each cell's (x, y), from the window's top left corner.
  int centre = 0;                           ///< The index of the centre cell.
  int seen = 0;                             ///< The number of cells whose values the filter reads.
  std::vector<int> others;                  ///< The cells but the centre at which a defect can start, in any order.
  std::array<int, 9> around{};              ///< The 3x3 cells around the centre.
  /// Maps (cell, down) to the seen cell below that cell if `down` is true, or else to the seen cell on its right.
  std::map<std::pair<int, bool>, int> next;
};

/// Puts the impulses of the case `drawn` into the cells' `values`, which run from 0 to `white`. The cells that are hit
/// are chosen by partly shuffling `cells.others`.
void add_impulses(const Case& drawn, Cells& cells, int white, std::vector<int>& values, Random& random) {
  const Noise noise = drawn.condition->noise;
  const auto hit = [&](int cell) {
    values[cell] = noise == Noise::random_valued ? random.below(white + 1) : white * random.below(2);
    if (noise != Noise::sensor || random.unit() > Condition::pair_share) return;
    if (const auto other = cells.next.find({cell, random.coin()}); other != cells.next.end())
      values[other->second] = values[cell];
  };
  if (drawn.centre_hit) hit(cells.centre);
  for (int i = 0; i < drawn.others; ++i) {
    std::swap(cells.others[i], cells.others[i + random.below(cells.others.size() - i)]);
    hit(cells.others[i]);
  }
}

}  // namespace

Windows Corpus::draw(std::size_t rounds) const {
  constexpr int visible = 256 / visible_fraction;
  Cells cells(footprint_,
              std::ranges::count(kinds_, Noise::sensor, [](const auto& each) { return each[0].noise; }) > 0);
  Windows windows{.inputs = cells.seen, .centre = cells.centre};
  windows.pixels.resize(rounds * Windows::round * cells.seen);
  windows.truths.resize(rounds * Windows::round);
  const Plane& like = searched_[0][0];
  const auto white = static_cast<int>(like.white - like.black);
  const Display display(like, gamma_);
  for (int value = 0; value <= white; ++value) {
    const float shown = display(like.black + static_cast<float>(value)) - like.black;
    windows.shown.push_back(static_cast<std::uint8_t>(std::lrint(255 * shown / static_cast<float>(white))));
  }

  // For each kind of noise and each block of a round, the block's stratum. A stratum's blocks share its probability.
  std::vector<std::vector<Stratum>> plans;
  for (const std::vector<Condition>& conditions : kinds_) {
    const std::vector<Stratum> strata = strata_of(conditions, static_cast<int>(cells.others.size()));
    const std::vector<std::size_t> blocks = blocks_of(strata);
    plans.emplace_back();
    for (double& weight : windows.weights.emplace_back()) {
      const std::size_t own = blocks[plans.back().size()];
      weight =
          plans.back().emplace_back(strata[own]).back().up_to / static_cast<double>(std::ranges::count(blocks, own));
    }
  }

  Random random(seed_ + 1);
  std::vector<int> values(cells.places.size());
  const auto range_around = [&] {
    const auto [least, most] = std::ranges::minmax(cells.around, {}, [&](int cell) { return values[cell]; });
    return std::pair<int, int>{windows.shown[values[least]], windows.shown[values[most]]};
  };
  for (std::size_t k = 0; k < rounds * Windows::round * Windows::block; ++k) {
    const std::size_t block = k / Windows::block;
    const auto set = [&](Windows::Row& row, int level) {
      row.values[k % Windows::block] = static_cast<std::uint8_t>(level);
    };
    Windows::Truth& truth = windows.truths[block];
    const Tiles& tiles = searched_[random.below(searched_.size())];
    const Plane& tile = tiles[random.below(tiles.size())];
    const int left = random.below(tile.width - footprint_.window().width + 1);
    const int top = random.below(tile.height - footprint_.window().height + 1);
    const float scale = static_cast<float>(white) / (tile.white - tile.black);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const float value = tile.at(std::clamp(left + cells.places[i].first, 0, tile.width - 1),
                                  std::clamp(top + cells.places[i].second, 0, tile.height - 1));
      values[i] = static_cast<int>((value - tile.black) * scale);
    }
    const int clean = windows.shown[values[cells.centre]];
    std::pair<int, int> range = range_around();
    set(truth.clean, clean);
    set(truth.flat, range.second - range.first <= visible ? 255 : 0);

    const Stratum& cases = plans[block / Windows::round % plans.size()][block % Windows::round];
    const Case& drawn = *std::ranges::lower_bound(cases, random.unit() * cases.back().up_to, {}, &Case::up_to);
    if (const auto sigma = static_cast<float>(drawn.condition->sigma * white); sigma > 0) {
      for (int& value : values)
        value = std::clamp(value + static_cast<int>(std::lrint(sigma * gaussian(random))), 0, white);
      range = range_around();
    }
    set(truth.lowest, std::max(range.first - visible, 0));
    set(truth.highest, std::min(range.second + visible, 255));

    add_impulses(drawn, cells, white, values, random);
    for (int i = 0; i < cells.seen; ++i)
      windows.pixels[block * cells.seen + i][k % Windows::block] = static_cast<std::uint16_t>(values[i]);
    if (reference_ == Reference::exact)
      std::nth_element(values.begin(), values.begin() + rank_ - 1, values.begin() + footprint_.size());
    set(truth.wanted, reference_ == Reference::exact ? windows.shown[values[rank_ - 1]] : clean);
  }
  return windows;
}

}  // namespace axmed
