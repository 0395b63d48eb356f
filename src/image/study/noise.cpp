/// Generates impulse noise and sensor noise from a seed.
#include "image/study/noise.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace axmed {
namespace {

/// The default standard deviation of a sensor's Gaussian noise, as a fraction of the range.
constexpr double usual_sigma = 0.01;

/// Adds Gaussian noise to every pixel, and then hot (white) and dead (black) pixels. Each pixel's defect comes from a
/// generator that is seeded by the sensor and the pixel's coordinates, so one sensor has its defects in the same places
/// in every image.
Plane from_sensor(Plane plane, const Condition& condition, std::uint64_t seed) {
  Random random(seed);
  const float sigma = static_cast<float>(condition.sigma) * (plane.white - plane.black);
  for (float& value : plane.values) {
    value = std::clamp(value + sigma * gaussian(random), plane.black, plane.white);
    if (plane.whole) value = std::rint(value);
  }
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) {
      Random site(Random::scramble(condition.sensor.value_or(seed)) + (std::uint64_t{1} * y << 32) + x);
      if (site.unit() > condition.rate()) continue;
      float* const here = &plane.values[std::size_t{1} * y * plane.width + x];
      *here = site.coin() ? plane.white : plane.black;
      if (site.unit() > Condition::pair_share) continue;
      const bool down = site.coin();
      if (down ? y + 1 < plane.height : x + 1 < plane.width) here[down ? plane.width : 1] = *here;
    }
  }
  return plane;
}

}  // namespace

std::vector<Condition> conditions_of(const StudyParams& params) {
  const double sigma = params.sigma.value_or(usual_sigma);
  if (!(sigma >= 0 && sigma <= 1)) throw InputError("`sigma` is a share of the range, from 0 to 1");
  if (params.sigma && std::ranges::count(params.noises, Noise::sensor) == 0)
    throw InputError("`sigma` is for the `noise` sensor");
  std::vector<Condition> conditions;
  for (const Noise noise : params.noises) {
    for (const double level : params.levels) {
      if (!(level >= 0 && level < 1))
        throw InputError(fmt::format("a level of noise is a share from 0 to under 1, not {}", level));
      conditions.push_back({noise, level, noise == Noise::sensor ? sigma : 0});
    }
  }
  if (conditions.empty() || params.images.empty()) throw InputError("a study needs `images`, a `noise` and `levels`");
  return conditions;
}

/// Sums twelve uniform 5-bit integers, and normalises the sum. The sum has a mean of 6 * 31 and a standard deviation of
/// sqrt(32^2 - 1) = 31.984.
float gaussian(Random& random) {
  constexpr float deviation = 31.984F;
  const std::uint64_t bits = random.next();
  int sum = -6 * 31;
  for (int i = 0; i < 12; ++i) sum += static_cast<int>(bits >> (5 * i) & 31);
  return static_cast<float>(sum) / deviation;
}

/// A sensor's Gaussian noise does not depend on the level of its defects.
Plane without_defects(const Plane& plane, Condition condition, std::uint64_t seed) {
  condition.level = 0;
  return condition.sigma > 0 ? with_noise(plane, condition, seed) : plane;
}

Plane with_noise(const Plane& plane, const Condition& condition, std::uint64_t seed, Plane spent) {
  const double range = static_cast<double>(plane.white) - plane.black;
  Plane noisy = std::move(spent);
  noisy = plane;
  if (condition.noise == Noise::sensor) return from_sensor(std::move(noisy), condition, seed);
  // In effect, each pixel takes one random number to decide whether it is hit, and a pixel that is hit takes a second
  // number for its new value. A test for each pixel would be a branch that is hard to predict, so 64 numbers are tested
  // at a time: bit i of `hits` is set if number i is below `threshold`.
  //
  // The inner loop visits only the hits. `drawn` replays the same numbers to give each hit its value, `used` counts the
  // numbers consumed from the batch, and `first` is the next pixel to decide. The number after a hit is the hit's
  // value, so that number's bit is cleared too.
  const auto threshold = static_cast<std::uint64_t>(condition.level * 0x1p53);
  Random random(seed);
  for (std::size_t first = 0; first < noisy.values.size();) {
    Random drawn = random;
    std::uint64_t hits = 0;
    for (int i = 0; i < 64; ++i) hits = hits >> 1 | ((random.next() >> 11) - threshold) >> 63 << 63;
    int used = 0;
    while (hits != 0) {
      const int hit = std::countr_zero(hits);
      drawn.skip(hit + 1 - used);
      first += hit + 1 - used;
      used = hit + 2;
      hits &= ~(std::uint64_t{3} << hit);
      if (first > noisy.values.size()) return noisy;
      noisy.values[first - 1] =
          condition.noise == Noise::salt_and_pepper
              ? std::array{plane.black, plane.white}[drawn.coin() ? 1 : 0]
              : static_cast<float>(plane.black +
                                   (plane.whole ? drawn.below(static_cast<int>(range) + 1) : range * drawn.unit()));
    }
    // A hit on the last number of the batch took its value from the number after the batch.
    if (used > 64) random.skip(1);
    first += std::max(64 - used, 0);
  }
  return noisy;
}

}  // namespace axmed
