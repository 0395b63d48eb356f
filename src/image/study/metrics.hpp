/// Image metrics: how similar two planes are (SSIM and mean squared error), which ranks a filter selected, and how many
/// defects the filter repaired. Planes that are compared must have the same size and range.
#pragma once

#include "image/study/plane.hpp"

namespace axmed {

/// The width and height of the SSIM window, in pixels.
inline constexpr int ssim_side = 11;

/// Returns the mean structural similarity (SSIM) of Wang et al. (2004): an 11 by 11 Gaussian window with sigma 1.5, K1
/// = 0.01 and K2 = 0.03, averaged over the windows that lie wholly inside the planes. In scikit-image, the same
/// settings are gaussian_weights=True, sigma=1.5 and use_sample_covariance=False.
[[nodiscard]] double ssim(const Plane& a, const Plane& b);

/// Returns the mean of ((a - b) / (white - black))^2 over all pixels.
[[nodiscard]] double mean_squared_error(const Plane& a, const Plane& b);

/// Returns a histogram of the rank that each output pixel has in its input window. Element 0 counts the pixels of rank
/// 1. Where values tie, the rank nearest to `rank` counts. An output that was cut to fewer bits may lie below or above
/// all the values of its window, and then counts as the lowest or the highest rank.
[[nodiscard]] std::vector<std::uint64_t> ranks_seen(const Plane& input, const Plane& output, const Footprint& footprint,
                                                    int rank);

/// The pixel counts behind Likeness::defects_mended (mended / visible) and Likeness::good_changed (changed / good).
struct Defects {
  double visible = 0;  ///< Defects that differ from the clean value by more than a tenth of the range.
  double mended = 0;   ///< Visible defects whose output is within a tenth of the range of the clean value.
  double good = 0;     ///< Pixels that no defect altered.
  double changed = 0;  ///< Good pixels that the filter changed.
};

/// Counts what the filter did to the defects in `noisy`. `unhit` is what `noisy` would be without its defects: the
/// clean plane, with any Gaussian noise.
[[nodiscard]] Defects defects_of(const Plane& clean, const Plane& unhit, const Plane& noisy, const Plane& output);

}  // namespace axmed
