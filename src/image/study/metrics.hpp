/// How alike two planes of the same size and range are, and what a filter did.
#pragma once

#include "image/study/plane.hpp"

namespace axmed {

inline constexpr int ssim_side = 11;

/// The mean structural similarity of Wang et al. (2004): an 11 by 11 Gaussian window with sigma 1.5, K1 = 0.01 and
/// K2 = 0.03, over the windows that lie wholly inside. In scikit-image that is gaussian_weights=True, sigma=1.5 and
/// use_sample_covariance=False.
[[nodiscard]] double ssim(const Plane& a, const Plane& b);

/// As a share of the range, squared.
[[nodiscard]] double mean_squared_error(const Plane& a, const Plane& b);

/// Pixels, by the output's rank in their window, rank 1 first. Where values tie, the rank nearest to `rank` counts. An
/// output with fewer bits may lie beyond its whole window, and then counts as its end.
[[nodiscard]] std::vector<std::uint64_t> ranks_seen(const Plane& input, const Plane& output, const Footprint& footprint,
                                                    int rank);

/// Numbers of pixels, for the two shares in Likeness.
struct Defects {
  double visible = 0;
  double mended = 0;
  double good = 0;
  double changed = 0;
};

/// `unhit` is what `noisy` would be without its defects.
[[nodiscard]] Defects defects_of(const Plane& clean, const Plane& unhit, const Plane& noisy, const Plane& output);

}  // namespace axmed
