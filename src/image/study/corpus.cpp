#include "image/study/corpus.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "image/study/metrics.hpp"

namespace axmed {
namespace {

constexpr int tile_side = 64;
constexpr std::size_t most_tiles_in_all = 1024;
constexpr std::size_t group = 4;  ///< Of tiles, one of which is held out.
/// Windows are told apart by their number of impulses, up to this and more.
constexpr std::size_t most_impulses = 4;

/// A kind of noise and a number of impulses in a window, with the chance of it or of any before it in its list.
struct Case {
  Noise noise;
  int impulses;
  double up_to;
};
using Strata = std::array<std::vector<Case>, most_impulses + 1>;

Strata strata_of(const std::vector<Condition>& conditions, int inputs) {
  Strata strata;
  for (const auto [noise, level] : conditions) {
    double chance = 1.0 / static_cast<double>(conditions.size());
    for (int i = 0; i < inputs; ++i) chance *= 1 - level;
    for (int impulses = 0; impulses <= inputs; ++impulses) {
      std::vector<Case>& cases = strata[std::min<std::size_t>(impulses, most_impulses)];
      if (chance > 0) cases.push_back({noise, impulses, chance + (cases.empty() ? 0 : cases.back().up_to)});
      chance *= level / (1 - level) * (inputs - impulses) / (impulses + 1);
    }
  }
  return strata;
}

/// The stratum of each block of a round: one for each, and the rest by the fourth roots of their chances.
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

}  // namespace

Corpus::Corpus(const StudyParams& params, Window window, int rank, Reference reference)
    : window_(window), rank_(rank), reference_(reference), conditions_(conditions_of(params)), seed_(params.seed) {
  const std::vector<Pictures> pictures = each_picture(params.images, most_tiles_in_all / group);
  const Filter median(generate_exact(window, rank), {SampleType::float32}, {.threads = 1});
  Random random(seed_);
  for_each_plane(pictures, [&](const std::filesystem::path& /*name*/, Plane plane) {
    if (params.interrupt != nullptr && params.interrupt->load()) throw Cancelled("interrupted");
    const auto kind = [](int depth) { return depth == 0 ? "floats" : fmt::format("{} bits", depth); };
    if (const int first = depth_.value_or(plane.depth()); first != depth_.emplace(plane.depth()))
      throw InputError(fmt::format("it has {}, and the pictures before it have {}; give them all one depth",
                                   kind(plane.depth()), kind(first)));
    if (!plane.whole) {  // A circuit sees whole numbers.
      constexpr float white = 65535;
      for (float& value : plane.values) value = std::round((value - plane.black) / (plane.white - plane.black) * white);
      std::tie(plane.black, plane.white, plane.whole) = std::tuple{0.0F, white, true};
    }
    add(plane, median, most_tiles_in_all / pictures.size(), random);
  });
}

/// Of each group of tiles with much the same texture, the one is held out that keeps the two parts most alike.
void Corpus::add(const Plane& plane, const Filter& median, std::size_t most_tiles, Random& random) {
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
  std::vector<std::pair<double, Plane>> tiles;  // With their texture: what a median takes from them.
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
  const int inputs = window_.width * window_.height;
  const Strata strata = strata_of(conditions_, inputs);
  const std::vector<std::size_t> blocks = blocks_of(strata);
  Windows windows{inputs, std::vector<Windows::Row>(rounds * Windows::round * (inputs + 1))};
  for (std::size_t i = 0; i < Windows::round; ++i)
    windows.weights[i] = strata[blocks[i]].back().up_to / static_cast<double>(std::ranges::count(blocks, blocks[i]));
  Random random(seed_ + 1);
  std::vector<std::uint8_t> values(inputs);
  std::vector<int> order(inputs);
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t k = 0; k < rounds * Windows::round * Windows::block; ++k) {
    const Tiles& tiles = searched_[random.below(searched_.size())];
    const Plane& tile = tiles[random.below(tiles.size())];
    const int left = random.below(tile.width - window_.width + 1);
    const int top = random.below(tile.height - window_.height + 1);
    const float scale = 255 / (tile.white - tile.black);
    for (int i = 0; i < inputs; ++i)
      values[i] = static_cast<std::uint8_t>(
          std::lrint((tile.at(left + i % window_.width, top + i / window_.width) - tile.black) * scale));
    const std::uint8_t clean = values[window_.height / 2 * window_.width + window_.width / 2];

    const std::size_t block = k / Windows::block;
    const std::vector<Case>& cases = strata[blocks[block % Windows::round]];
    const Case& drawn = *std::ranges::lower_bound(cases, random.unit() * cases.back().up_to, {}, &Case::up_to);
    for (int i = 0; i < drawn.impulses; ++i) {
      std::swap(order[i], order[i + random.below(inputs - i)]);
      values[order[i]] =
          static_cast<std::uint8_t>(drawn.noise == Noise::salt_and_pepper ? 255 * random.below(2) : random.below(256));
    }
    Windows::Row* const rows = &windows.rows[block * (inputs + 1)];
    for (int i = 0; i < inputs; ++i) rows[i].values[k % Windows::block] = values[i];
    if (reference_ == Reference::exact) std::ranges::nth_element(values, values.begin() + rank_ - 1);
    rows[inputs].values[k % Windows::block] = reference_ == Reference::exact ? values[rank_ - 1] : clean;
  }
  return windows;
}

/// Only pixels whose windows lie within their tile count. A small sample meets its noise several times over.
PictureScores Corpus::score(const Network& net, int keep_bits) const {
  constexpr std::size_t least_pixels = 4'000'000;
  const std::size_t repeats = 1 + least_pixels / (pixels() / (group - 1) * conditions_.size());
  const int depth = held_out_[0][0].depth();
  FilterPair filters(net, window_, std::min(keep_bits, depth));
  filters.prepare_for(held_out_[0][0]);
  const auto inner = [&](const Plane& tile) {
    return part_of(tile, window_.width / 2, window_.height / 2, tile.width - window_.width + 1,
                   tile.height - window_.height + 1);
  };
  Random random(seed_ + 2);
  PictureScores sums;  // With mean squared errors for now.
  for (const Tiles& tiles : held_out_) {
    const double weight = 1.0 / static_cast<double>(held_out_.size() * tiles.size() * conditions_.size() * repeats);
    for (const Plane& tile : tiles) {
      for (std::size_t i = 0; i < repeats * conditions_.size(); ++i) {
        const auto [noise, level] = conditions_[i % conditions_.size()];
        const Plane noisy = with_noise(tile, noise, level, random.next());
        const Plane own = inner(filtered(filters.own, noisy));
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
