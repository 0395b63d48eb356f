/// What networks do to pictures, as scores and as a page. Later releases may add members to every struct here.
#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "axmed/driver.hpp"
#include "axmed/image.hpp"

namespace axmed {

/// Against the exact filter's output, and against the image without noise.
struct Likeness {
  double ssim_vs_exact = 0;
  double ssim_vs_clean = 0;
  double psnr_vs_exact = 0;  ///< In decibels, of the mean error; infinite if there is none.
  double psnr_vs_clean = 0;
  /// Of the defects that are more than a tenth of the range from the clean value, the share whose output is not.
  double defects_mended = 1;
  double good_changed = 0;  ///< Of the pixels that the noise did not hit, the share that the filter changed at all.
};

struct Evaluation {
  struct UnderNoise {
    Noise noise = Noise::salt_and_pepper;
    double level = 0;
    Likeness likeness;
  };
  struct RankError {
    int error = 0;
    double seen = 0;  ///< The share of pixels. Where values tie, the rank nearest the target counts.
    double proved = 0;
  };

  std::string name;
  double q = 0;
  Likeness likeness;
  std::vector<UnderNoise> by_noise;
  std::vector<RankError> rank_errors;  ///< None under a threshold, where no rank is sought.
};

/// Adds noise to the images, filters them with each network, and scores the results.
[[nodiscard]] std::vector<Evaluation> evaluate_on_images(const std::vector<NamedDesign>& designs,
                                                         const StudyParams& params);

struct PlaceParams {
  StudyParams study;
  std::optional<std::uint64_t> evaluations;  ///< Arrangements to try. By default, more for more inputs.
  int threads = 0;                           ///< 0 uses every core. The result does not depend on it.
  std::function<void(double)> on_progress;   ///< Called by one thread at a time, with the share that is done.
};

struct Placement {
  Network network;
  std::vector<int> places;  ///< For each input of the given network, the input that it has become.
  /// Against the exact filter, on parts of the images that the search did not see.
  double ssim_before = 0;
  double ssim_after = 0;
};

/// The same network, with its inputs arranged in the window to come nearest to the exact filter on these images. Of a
/// sliding network, only whole rows move. Its cost and its analysis stay the same.
[[nodiscard]] Placement place(const Network& net, const PlaceParams& params);

/// One page about the networks, with what each does to the middle of the images. It holds all that it shows.
[[nodiscard]] std::string html_report(const std::vector<NamedDesign>& designs, CostModel model,
                                      const std::vector<Pictures>& images = {});

/// The same page, which also plots each network's PSNR on the target's data against its area in the cost model, and
/// `with_energy` against the energy of its nodes, pipelined as they are priced.
[[nodiscard]] std::string html_quality_report(const Collection& networks, const Target& target, bool with_energy);

}  // namespace axmed
