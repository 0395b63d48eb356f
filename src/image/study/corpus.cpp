/// Cuts the pictures into tiles, and divides the tiles into those for the search and those that are held out.
#include "image/study/corpus.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace axmed {
namespace {

constexpr int tile_side = 64;  ///< In pixels.
constexpr std::size_t most_tiles_in_all = 1024;
constexpr std::size_t group = 4;  ///< One tile is held out from each group of this many tiles.

}  // namespace

Corpus::Corpus(const StudyParams& params, const Network& exact, Reference reference)
    : footprint_(exact.footprint()),
      rank_(exact.rank()),
      exact_(exact, {SampleType::float32}, {.threads = 1}),
      reference_(reference),
      gamma_(gamma_of(params)),
      seed_(params.seed) {
  for (const Condition& condition : conditions_of(params)) {
    const auto kind = std::ranges::find(kinds_, condition.noise, [](const auto& each) { return each[0].noise; });
    (kind != kinds_.end() ? *kind : kinds_.emplace_back()).push_back(condition);
  }
  const std::size_t most_tiles = most_tiles_in_all / planes_in(raw_of(params));
  const std::vector<Pictures> pictures = each_picture(params.images, most_tiles / group);
  Random random(seed_);
  for_each_plane(pictures, raw_of(params), [&](const std::filesystem::path& /*name*/, Plane plane) {
    if (params.interrupt != nullptr && params.interrupt->load()) throw Cancelled("interrupted");
    const auto kind = [](int depth) { return depth == 0 ? "floats" : fmt::format("{} bits", depth); };
    if (const int first = depth_.value_or(plane.depth()); first != depth_.emplace(plane.depth()))
      throw InputError(fmt::format("it has {}, and the pictures before it have {}; give them all one depth",
                                   kind(plane.depth()), kind(first)));
    check_fits(params.threshold, plane);
    if ((params.threshold || params.replacement.extreme_margin > 0) && !plane.whole)
      throw InputError("training with a `threshold` or an `extreme_margin` is for images of whole numbers");
    if (!plane.whole) {  // A circuit works on integers, so quantise floats to 16 bits.
      constexpr float white = 65535;
      for (float& value : plane.values) value = std::round((value - plane.black) / (plane.white - plane.black) * white);
      std::tie(plane.black, plane.white, plane.whole) = std::tuple{0.0F, white, true};
    }
    add(plane, most_tiles / pictures.size(), random);
  });
}

/// Cuts one plane into tiles, keeps at most `most_tiles` of them at random, and divides the kept tiles between
/// searched_ and held_out_ so that both sets have about the same texture.
///
/// A tile's texture is the mean squared change that the exact filter makes to the clean tile. The tiles are
/// sorted by texture and taken in groups of `group`, with any remainder joining the last group. `owed` is the sum of
/// the groups' mean textures so far, minus the textures of the tiles held out so far. From each group, the tile that
/// brings `owed` closest to 0 is held out.
void Corpus::add(const Plane& plane, std::size_t most_tiles, Random& random) {
  const Window window = footprint_.window();
  // The smallest tile whose filtered interior still holds one SSIM window.
  const Window least{window.width + ssim_side - 1, window.height + ssim_side - 1};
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
        plane.width, plane.height, window.width, window.height, least.width, 2 * least.height));
  }
  std::iota(places.begin(), places.end(), 0);
  random.shuffle(places);
  places.resize(std::min(places.size(), most_tiles));
  std::vector<std::pair<double, Plane>> tiles;  // Each tile with its texture.
  for (const int place : places) {
    Plane tile = part_of(plane, place % across * width, place / across * height, width, height);
    tiles.emplace_back(mean_squared_error(filtered(exact_, tile), tile), std::move(tile));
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

}  // namespace axmed
