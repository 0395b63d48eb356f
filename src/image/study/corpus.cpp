/// Cuts the pictures into tiles, draws training windows from the search tiles, and scores networks on the held-out
/// tiles.
///
/// The windows are drawn by stratified sampling. Most of a filter's error comes from the rare windows that hold several
/// impulses (pixels hit by noise). So windows are grouped into strata by their number of impulses, the rare strata are
/// drawn more often than they occur, and Windows::weights corrects for the difference.
#include "image/study/corpus.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "image/study/metrics.hpp"

namespace axmed {
namespace {

constexpr int tile_side = 64;  ///< In pixels.
constexpr std::size_t most_tiles_in_all = 1024;
constexpr std::size_t group = 4;  ///< One tile is held out from each group of this many tiles.
/// Each number of impulses below this has a stratum. Windows with this many impulses or more share the last stratum.
constexpr std::size_t most_impulses = 4;

/// One way in which a window can be noisy: a noise condition, and the number of impulses in the window.
struct Case {
  const Condition* condition;
  int impulses;
  /// The cumulative probability of this case and all earlier cases of its stratum. For the last case, this is the
  /// probability of the whole stratum.
  double up_to;
};
using Strata = std::array<std::vector<Case>, most_impulses + 1>;

/// Lists the cases of each stratum, for windows of `inputs` cells. All conditions are equally likely, and the number of
/// impulses k is binomial: P(k) = C(inputs, k) * level^k * (1 - level)^(inputs - k).
Strata strata_of(const std::vector<Condition>& conditions, int inputs) {
  Strata strata;
  for (const Condition& condition : conditions) {
    const double level = condition.rate();
    double chance = 1.0 / static_cast<double>(conditions.size());
    for (int i = 0; i < inputs; ++i) chance *= 1 - level;
    for (int impulses = 0; impulses <= inputs; ++impulses) {
      std::vector<Case>& cases = strata[std::min<std::size_t>(impulses, most_impulses)];
      if (chance > 0) cases.push_back({&condition, impulses, chance + (cases.empty() ? 0 : cases.back().up_to)});
      chance *= level / (1 - level) * (inputs - impulses) / (impulses + 1);
    }
  }
  return strata;
}

/// Returns the stratum of each block of a round. Every stratum that can occur gets one block. The remaining blocks are
/// handed out one at a time, so that each stratum's number of blocks is roughly proportional to the fourth root of its
/// probability.
std::vector<std::size_t> blocks_of(const Strata& strata) {
  std::vector<std::size_t> blocks;
  std::vector<std::size_t> live;
  for (std::size_t i = 0; i < strata.size(); ++i) {
    if (!strata[i].empty()) live.push_back(i);
  }
  const auto need = [&](std::size_t i) {
    return std::sqrt(std::sqrt(strata[i].back().up_to)) / static_cast<double>(std::ranges::count(blocks, i) + 1);
  };
  for (blocks = live; blocks.size() < Windows::round;) blocks.push_back(std::ranges::max(live, {}, need));
  return blocks;
}

/// The pixels at which a defect that affects a window can start. The footprint's inputs come first, and then the
/// window's centre if the centre is not an input. These are the `seen` cells. With `pairs`, a sensor's defect can
/// extend one pixel to the right or down, so the pixels just left of and just above the seen cells follow.
struct Cells {
  Cells(const Footprint& footprint, bool pairs) {
    for (int i = 0; i < footprint.size(); ++i) places.emplace_back(footprint.column_of(i), footprint.row_of(i));
    centre = index_of({footprint.window().width / 2, footprint.window().height / 2});
    seen = static_cast<int>(places.size());
    for (int i = 0; pairs && i < seen; ++i) {
      const auto [x, y] = places[i];
      next[{index_of({x - 1, y}), false}] = i;
      next[{index_of({x, y - 1}), true}] = i;
    }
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
  /// Maps (cell, down) to the seen cell below that cell if `down` is true, or else to the seen cell on its right.
  std::map<std::pair<int, bool>, int> next;
};

/// Adds the noise of the case `drawn` to the 8-bit `values` of the cells: first any Gaussian noise, and then impulses
/// at exactly `drawn.impulses` different cells. `order` may be any permutation of the cell indices, and is partly
/// shuffled to choose those cells.
void add_noise(const Case& drawn, const Cells& cells, std::vector<int>& order, std::vector<std::uint8_t>& values,
               Random& random) {
  const Noise noise = drawn.condition->noise;
  const float sigma = 255 * static_cast<float>(drawn.condition->sigma);
  for (int i = 0; sigma > 0 && i < cells.seen; ++i)
    values[i] = static_cast<std::uint8_t>(
        std::clamp(std::lrint(static_cast<float>(values[i]) + sigma * gaussian(random)), 0L, 255L));
  for (int i = 0; i < drawn.impulses; ++i) {
    std::swap(order[i], order[i + random.below(order.size() - i)]);
    values[order[i]] =
        static_cast<std::uint8_t>(noise == Noise::random_valued ? random.below(256) : 255 * random.below(2));
    if (noise != Noise::sensor || random.unit() > Condition::pair_share) continue;
    if (const auto other = cells.next.find({order[i], random.coin()}); other != cells.next.end())
      values[other->second] = values[order[i]];
  }
}

}  // namespace

Corpus::Corpus(const StudyParams& params, const Footprint& footprint, int rank, Reference reference)
    : footprint_(footprint),
      window_(footprint.window()),
      rank_(rank),
      reference_(reference),
      conditions_(conditions_of(params)),
      seed_(params.seed) {
  const std::size_t most_tiles = most_tiles_in_all / planes_in(raw_of(params));
  const std::vector<Pictures> pictures = each_picture(params.images, most_tiles / group);
  const Filter median(generate_exact(footprint, rank), {SampleType::float32}, {.threads = 1});
  Random random(seed_);
  for_each_plane(pictures, raw_of(params), [&](const std::filesystem::path& /*name*/, Plane plane) {
    if (params.interrupt != nullptr && params.interrupt->load()) throw Cancelled("interrupted");
    const auto kind = [](int depth) { return depth == 0 ? "floats" : fmt::format("{} bits", depth); };
    if (const int first = depth_.value_or(plane.depth()); first != depth_.emplace(plane.depth()))
      throw InputError(fmt::format("it has {}, and the pictures before it have {}; give them all one depth",
                                   kind(plane.depth()), kind(first)));
    check_fits(params.threshold, plane);
    if (params.threshold && !plane.whole)
      throw InputError("training under a `threshold` is for images of whole numbers");
    if (!plane.whole) {  // A circuit works on integers, so quantise floats to 16 bits.
      constexpr float white = 65535;
      for (float& value : plane.values) value = std::round((value - plane.black) / (plane.white - plane.black) * white);
      std::tie(plane.black, plane.white, plane.whole) = std::tuple{0.0F, white, true};
    }
    add(plane, median, most_tiles / pictures.size(), random);
  });
}

/// Cuts one plane into tiles, keeps at most `most_tiles` of them at random, and divides the kept tiles between
/// searched_ and held_out_ so that both sets have about the same texture.
///
/// A tile's texture is the mean squared change that the exact filter `median` makes to the clean tile. The tiles are
/// sorted by texture and taken in groups of `group`, with any remainder joining the last group. `owed` is the sum of
/// the groups' mean textures so far, minus the textures of the tiles held out so far. From each group, the tile that
/// brings `owed` closest to 0 is held out.
void Corpus::add(const Plane& plane, const Filter& median, std::size_t most_tiles, Random& random) {
  // The smallest tile whose filtered interior still holds one SSIM window.
  const Window least{window_.width + ssim_side - 1, window_.height + ssim_side - 1};
  const auto side = [](int whole, int at_least) {
    return std::min(std::max(std::min(tile_side, whole / 2), at_least), whole);
  };
  const int width = side(plane.width, least.width);
  const int height = side(plane.height, least.height);
  const int across = plane.width / width;
  std::vector<int> places(static_cast<std::size_t>(across) * (plane.height / height));
  if (width < least.width || height < least.height || places.size() < 2) {
    throw InputError(fmt::format(
        "{}x{} pixels are too few for a {}x{} window: a part to train on and a part to score need {}x{} together",
        plane.width, plane.height, window_.width, window_.height, least.width, 2 * least.height));
  }
  std::iota(places.begin(), places.end(), 0);
  random.shuffle(places);
  places.resize(std::min(places.size(), most_tiles));
  std::vector<std::pair<double, Plane>> tiles;  // Each tile with its texture.
  for (const int place : places) {
    Plane tile = part_of(plane, place % across * width, place / across * height, width, height);
    tiles.emplace_back(mean_squared_error(filtered(median, tile), tile), std::move(tile));
  }
  std::ranges::stable_sort(tiles, std::greater(), &std::pair<double, Plane>::first);
  searched_.emplace_back();
  held_out_.emplace_back();
  double owed = 0;
  for (auto first = tiles.begin(); first != tiles.end();) {
    const auto end = tiles.end() - first < 2 * std::ptrdiff_t{group} ? tiles.end() : first + group;
    for (auto tile = first; tile != end; ++tile) owed += tile->first / static_cast<double>(end - first);
    const auto held =
        std::ranges::min_element(first, end, {}, [&](const auto& tile) { return std::abs(tile.first - owed); });
    owed -= held->first;
    for (; first != end; ++first) (first == held ? held_out_ : searched_).back().push_back(std::move(first->second));
  }
}

std::size_t Corpus::pixels() const {
  std::size_t count = 0;
  for (const Tiles& tiles : searched_) count += tiles.size() * tiles[0].values.size();
  return count;
}

Windows Corpus::draw(std::size_t rounds) const {
  const Cells cells(footprint_, std::ranges::count(conditions_, Noise::sensor, &Condition::noise) > 0);
  const int inputs = cells.seen;
  const Strata strata = strata_of(conditions_, static_cast<int>(cells.places.size()));
  const std::vector<std::size_t> blocks = blocks_of(strata);
  Windows windows{inputs, cells.centre, std::vector<Windows::Row>(rounds * Windows::round * (inputs + 1))};
  // The blocks of a stratum share the stratum's probability equally.
  for (std::size_t i = 0; i < Windows::round; ++i)
    windows.weights[i] = strata[blocks[i]].back().up_to / static_cast<double>(std::ranges::count(blocks, blocks[i]));
  Random random(seed_ + 1);
  std::vector<std::uint8_t> values(cells.places.size());
  std::vector<int> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t k = 0; k < rounds * Windows::round * Windows::block; ++k) {
    const Tiles& tiles = searched_[random.below(searched_.size())];
    const Plane& tile = tiles[random.below(tiles.size())];
    const int left = random.below(tile.width - window_.width + 1);
    const int top = random.below(tile.height - window_.height + 1);
    const float scale = 255 / (tile.white - tile.black);
    for (int i = 0; i < inputs; ++i)
      values[i] = static_cast<std::uint8_t>(
          std::lrint((tile.at(left + cells.places[i].first, top + cells.places[i].second) - tile.black) * scale));
    const std::uint8_t clean = values[cells.centre];

    const std::size_t block = k / Windows::block;
    const std::vector<Case>& cases = strata[blocks[block % Windows::round]];
    const Case& drawn = *std::ranges::lower_bound(cases, random.unit() * cases.back().up_to, {}, &Case::up_to);
    add_noise(drawn, cells, order, values, random);
    Windows::Row* const rows = &windows.rows[block * (inputs + 1)];
    for (int i = 0; i < inputs; ++i) rows[i].values[k % Windows::block] = values[i];
    if (reference_ == Reference::exact)
      std::nth_element(values.begin(), values.begin() + rank_ - 1, values.begin() + footprint_.size());
    rows[inputs].values[k % Windows::block] = reference_ == Reference::exact ? values[rank_ - 1] : clean;
  }
  return windows;
}

/// Only pixels whose windows lie entirely within their tile are scored. A small sample is scored `repeats` times, each
/// time with new noise, so that about `least_pixels` pixels or more are filtered in all.
PictureScores Corpus::score(const Network& net, const Datapath& datapath) const {
  constexpr std::size_t least_pixels = 4'000'000;
  const std::size_t repeats = 1 + least_pixels / (pixels() / (group - 1) * conditions_.size());
  const int width = datapath.width;
  // `scale` converts a threshold from the datapath's bit width to the pictures' bit depth.
  const double scale =
      width > depth() ? (std::ldexp(1, depth()) - 1) / (std::ldexp(1, width) - 1) : std::ldexp(1, depth() - width);
  FilterParams params{.window = window_, .keep_bits = std::min(datapath.kept(), depth())};
  // With a threshold, the centre pixel can pass straight to the output. `ports` models the circuit's input ports, which
  // keep only the top `width` bits of a pixel that has more.
  std::optional<Filter> ports;
  if (datapath.threshold) {
    params.threshold = *datapath.threshold * scale;
    ports = Filter(Network(1, {}, 0), {SampleType::float32},
                   {.threads = 1, .keep_bits = std::min(width, depth()), .depth = depth()});
  }
  FilterPair filters(net, params);
  filters.prepare_for(held_out_[0][0]);
  const auto inner = [&](const Plane& tile) {
    return part_of(tile, window_.width / 2, window_.height / 2, tile.width - window_.width + 1,
                   tile.height - window_.height + 1);
  };
  Random random(seed_ + 2);
  PictureScores sums;  // The two PSNR members hold mean squared errors until the return statement.
  for (const Tiles& tiles : held_out_) {
    const double weight = 1.0 / static_cast<double>(held_out_.size() * tiles.size() * conditions_.size() * repeats);
    for (const Plane& tile : tiles) {
      for (std::size_t i = 0; i < repeats * conditions_.size(); ++i) {
        const Plane noisy = with_noise(tile, conditions_[i % conditions_.size()], random.next());
        const Plane own = inner(filtered(filters.own, ports ? filtered(*ports, noisy) : noisy));
        const Plane exact = inner(filtered(filters.exact, noisy));
        const Plane wanted = reference_ == Reference::exact ? exact : inner(tile);
        sums.psnr += weight * mean_squared_error(own, wanted);
        sums.ssim += weight * ssim(own, wanted);
        sums.exact_psnr += weight * mean_squared_error(exact, wanted);
        sums.exact_ssim += weight * ssim(exact, wanted);
      }
    }
  }
  return {-10 * std::log10(sums.psnr), sums.ssim, -10 * std::log10(sums.exact_psnr), sums.exact_ssim};
}

}  // namespace axmed
