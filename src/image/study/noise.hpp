/// What is done to a clean picture, for a filter to undo.
#pragma once

#include "image/study/plane.hpp"
#include "support/random.hpp"

namespace axmed {

struct Condition {
  Noise noise = Noise::salt_and_pepper;
  double level = 0;                     ///< The share of pixels that are hit.
  double sigma = 0;                     ///< Of a sensor's Gaussian noise, as a share of the range.
  std::optional<std::uint64_t> sensor;  ///< Fixes where its defects are. Otherwise the seed does.

  /// The chance that a defect starts at a pixel.
  [[nodiscard]] double rate() const { return noise == Noise::sensor ? level / (1 + pair_share) : level; }

  /// Of a sensor's defects, those that also take the next pixel to the right, or below.
  static constexpr double pair_share = 0.1;
};

/// Each noise at each level. Throws InputError if there is none, or no image.
[[nodiscard]] std::vector<Condition> conditions_of(const StudyParams& params);

/// Close to a standard normal number, and the same on any machine.
[[nodiscard]] float gaussian(Random& random);

/// A pixel that is hit becomes black or white, or any value between. At the level 0, a sensor's Gaussian noise is the
/// same as at any other.
[[nodiscard]] Plane with_noise(const Plane& plane, const Condition& condition, std::uint64_t seed, Plane spent = {});

}  // namespace axmed
