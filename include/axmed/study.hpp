/// Studies what networks do to noisy images: scores them, arranges their inputs for the best score, and writes HTML
/// reports. Later releases may add members to every struct here.
#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "axmed/driver.hpp"
#include "axmed/image.hpp"

namespace axmed {

/// How close a filter's output is to the exact filter's output, and to the clean image, which has no noise.
struct Likeness {
  double ssim_vs_exact = 0;
  double ssim_vs_clean = 0;
  double psnr_vs_exact = 0;  ///< In dB, from the mean squared error over all images. Infinite if there is no error.
  double psnr_vs_clean = 0;
  /// The share of defects that the filter mended. A defect counts if it is more than a tenth of the range from the
  /// clean value, and it is mended if the output is within that distance.
  double defects_mended = 1;
  double good_changed = 0;  ///< Of the pixels that the noise did not hit, the share that the filter changed at all.
  Looks looks;
  Looks exact_looks;  ///< Those of the exact filter.
};

/// One network's results from evaluate_on_images().
struct Evaluation {
  /// The scores under one kind and level of noise.
  struct UnderNoise {
    Noise noise = Noise::salt_and_pepper;
    double level = 0;
    Likeness likeness;
  };
  /// How often one rank error occurs.
  struct RankError {
    int error = 0;      ///< The output's rank minus the target rank.
    double seen = 0;    ///< The share of pixels with this error. Where values tie, the rank nearest the target counts.
    double proved = 0;  ///< The probability of this error if all orderings are equally likely.
  };

  std::string name;
  double q = 0;       ///< The network's mean squared rank error, from its analysis.
  Likeness likeness;  ///< Over all kinds and levels of noise.
  std::vector<UnderNoise> by_noise;
  std::vector<RankError> rank_errors;  ///< Empty with a threshold, since the output then has no target rank.
};

/// Adds noise to the images, filters them with each network, and scores the results.
[[nodiscard]] std::vector<Evaluation> evaluate_on_images(const std::vector<NamedDesign>& designs,
                                                         const StudyParams& params);

struct PlaceParams {
  StudyParams study;
  std::optional<std::uint64_t> evaluations;  ///< The number of arrangements to try. The default grows with the inputs.
  int threads = 0;                          ///< 0 uses every core. The result does not depend on the number of threads.
  std::function<void(double)> on_progress;  ///< Called by one thread at a time, with the share that is done.
};

struct Placement {
  Network network;          ///< The network with its inputs rearranged.
  std::vector<int> places;  ///< For each input of the given network, the input that it has become.
  /// The SSIM of the given and of the rearranged network against the exact filter's output, on parts of the images that
  /// the search did not see.
  double ssim_before = 0;
  double ssim_after = 0;
};

/// Rearranges a network's inputs within the window, so that its output comes nearest to the exact filter's on the given
/// images. In a sliding network, only whole rows move. The network's cost and its analysis stay the same. Throws
/// InputError for a footprint with gaps.
[[nodiscard]] Placement place(const Network& net, const PlaceParams& params);

/// Returns one self-contained HTML page about the networks. The page also shows what each network does to the middle of
/// each of `images`.
[[nodiscard]] std::string html_report(const std::vector<NamedDesign>& designs, CostModel model,
                                      const std::vector<Pictures>& images = {});

/// Returns the page of html_report(), with a plot of each network's PSNR on the images in `target.data` against its
/// area in the cost model. `with_energy` adds a plot of PSNR against energy. For that plot, each network is synthesised
/// as Architecture::nodes, with the pipelining of `networks.pricing`.
[[nodiscard]] std::string html_quality_report(const Collection& networks, const Target& target, bool with_energy);

}  // namespace axmed
