/// The noise models: how a clean picture is corrupted before a filter is asked to restore it.
#pragma once

#include "image/study/plane.hpp"
#include "support/random.hpp"

namespace axmed {

/// A noise condition: one kind of noise at one level.
struct Condition {
  Noise noise = Noise::salt_and_pepper;
  double level = 0;  ///< The fraction of pixels that are hit.
  /// The standard deviation of a sensor's Gaussian noise, as a fraction of the range.
  double sigma = 0;
  /// The seed for the positions of a sensor's defects. If this is absent, the seed of with_noise() is used.
  std::optional<std::uint64_t> sensor;

  /// Returns the probability that a defect starts at a given pixel. For a sensor this is less than `level`, because
  /// some defects cover two pixels.
  [[nodiscard]] double rate() const { return noise == Noise::sensor ? level / (1 + pair_share) : level; }

  /// The fraction of a sensor's defects that also cover the next pixel to the right or below.
  static constexpr double pair_share = 0.1;
};

/// Returns every combination of a kind of noise and a level in `params`. Throws InputError if there is no combination
/// or no image, or if a level or sigma is invalid.
[[nodiscard]] std::vector<Condition> conditions_of(const StudyParams& params);

/// Returns a random number that is approximately standard normal, and is the same on every machine.
[[nodiscard]] float gaussian(Random& random);

/// Returns what with_noise() gives for the same seed, but without the defects.
[[nodiscard]] Plane without_defects(const Plane& plane, Condition condition, std::uint64_t seed);

/// Returns a noisy copy of the plane. A pixel that is hit becomes black or white, or for random-valued noise any value
/// in the range. The result reuses the memory of `spent`.
[[nodiscard]] Plane with_noise(const Plane& plane, const Condition& condition, std::uint64_t seed, Plane spent = {});

}  // namespace axmed
