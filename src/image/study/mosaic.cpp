/// Samples tiles from the images, stacks noisy tiles into one tall plane, and filters that plane with a single kernel
/// call.
#include "image/study/mosaic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "image/study/metrics.hpp"
#include "network/sliding.hpp"
#include "support/random.hpp"

namespace axmed {
namespace {

/// A width of 74 pixels gives 64 columns of SSIM windows, which is exactly one strip of the SSIM code.
constexpr int widest_tile = 74;
constexpr int tallest_tile = 32;
constexpr std::size_t most_tiles = 1024;

}  // namespace

Tiles cut_tiles(const StudyParams& params) {
  Random random(params.seed);
  std::array<std::vector<Plane>, 2> kept;
  std::array<std::size_t, 2> seen{};
  int least_width = widest_tile;
  int least_height = tallest_tile;
  for_each_plane(params.images, raw_of(params), [&](const std::filesystem::path& name, const Plane& plane) {
    if (params.on_progress) params.on_progress(name.string());
    if (std::min(plane.width, plane.height) < ssim_side)
      throw InputError(fmt::format("placing needs at least {0}x{0} pixels, and the image has {1}x{2}", ssim_side,
                                   plane.width, plane.height));
    const int width = std::min(plane.width, widest_tile);
    const int height = std::min(plane.height / 2, tallest_tile);
    least_width = std::min(least_width, width);
    least_height = std::min(least_height, height);
    // Tiles go to the training set and the held-out set in a checkerboard pattern. Each set keeps a uniform sample of
    // at most `most_tiles` tiles, by reservoir sampling.
    for (int row = 0; row < plane.height / height; ++row) {
      for (int column = 0; column < plane.width / width; ++column) {
        std::vector<Plane>& tiles = kept[(row + column) % 2];
        const std::size_t count = ++seen[(row + column) % 2];
        const std::size_t place = count <= most_tiles ? count - 1 : random.below(count);
        if (place == tiles.size() && place < most_tiles) tiles.emplace_back();
        if (place < most_tiles) tiles[place] = part_of(plane, column * width, row * height, width, height);
      }
    }
  });
  for (std::vector<Plane>& tiles : kept) {
    random.shuffle(tiles);
    for (Plane& tile : tiles) tile = part_of(tile, 0, 0, least_width, least_height);
  }
  return {std::move(kept[0]), std::move(kept[1])};
}

Kernel kernel_of(const Network& net) {
  return best_kernel(plan_across(circuit_of(net.unrolled()), sizeof(float)).passes.at(0), SampleType::float32);
}

Mosaic::Mosaic(const std::vector<Plane>& tiles, std::size_t count, const std::vector<Condition>& conditions,
               std::uint64_t seed, Window window, int rank)
    : window_(window),
      margin_(std::ptrdiff_t{window.height} * tiles.at(0).width + window.width + pass_step),
      noisy_(margin_) {
  Random random(seed);
  for (std::size_t i = 0; i < count; ++i) {
    // Each further pass through the tiles shifts the conditions by one, so a reused tile gets the next condition.
    const Condition& condition = conditions[(i % tiles.size() + i / tiles.size()) % conditions.size()];
    const Plane tile = with_noise(tiles[i % tiles.size()], condition, random.next());
    for (const float value : tile.values)
      noisy_.push_back(static_cast<float>((static_cast<double>(value) - tile.black) /
                                          (static_cast<double>(tile.white) - tile.black)));
  }
  noisy_.resize(noisy_.size() + margin_);
  exact_ = {tiles[0].width, static_cast<int>(count) * tiles[0].height, {}, 0, 1, false};
  std::vector<int> places(std::size_t{1} * window.width * window.height);
  std::iota(places.begin(), places.end(), 0);
  run(kernel_of(generate_exact(static_cast<int>(places.size()), rank)), places, exact_);
}

void Mosaic::run(const Kernel& kernel, const std::vector<int>& places, Plane& output) const {
  std::vector<const unsigned char*> sources;
  sources.reserve(places.size());
  for (const int place : places) {
    const int offset =
        (place / window_.width - window_.height / 2) * exact_.width + place % window_.width - window_.width / 2;
    sources.push_back(reinterpret_cast<const unsigned char*>(&noisy_[margin_ + offset]));
  }
  const std::ptrdiff_t pixels = std::ssize(noisy_) - 2 * margin_;
  const std::ptrdiff_t bytes = whole_steps(pixels * std::ptrdiff_t{sizeof(float)});
  output = {exact_.width, exact_.height, std::move(output.values), 0, 1, false};
  output.values.resize(bytes / sizeof(float));
  auto* const into = reinterpret_cast<unsigned char*>(output.values.data());
  kernel({sources.data(), &into, nullptr, bytes, 0, 0});
  output.values.resize(pixels);
}

double Mosaic::ssim_of(const Kernel& kernel, const std::vector<int>& places, Plane& output) const {
  run(kernel, places, output);
  return ssim(output, exact_);
}

}  // namespace axmed
