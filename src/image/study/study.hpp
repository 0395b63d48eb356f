/// The published study: add impulse noise to photographs, filter them, and score the results.
#pragma once

#include <vector>

#include "image/study/plane.hpp"

namespace axmed {

struct Condition {
  Noise noise = Noise::salt_and_pepper;
  double level = 0;
};

/// Sums over images, each of which counts the same.
struct Scores {
  int images = 0;
  double ssim_vs_exact = 0;
  double ssim_vs_clean = 0;
  double error_vs_exact = 0;  ///< Mean squared errors, as shares of the range.
  double error_vs_clean = 0;

  Scores& operator+=(const Scores& other);
  [[nodiscard]] Likeness mean() const;
};

struct Findings {
  std::vector<Scores> by_condition;
  std::vector<std::uint64_t> ranks;  ///< As from ranks_seen().
};

/// A network beside the exact one for the same window and rank, both for planes.
struct FilterPair {
  FilterPair(const Network& net, std::optional<Window> asked, std::optional<int> keep_bits = {},
             std::optional<int> compare_bits = {});

  /// Which bits count depends on the plane's depth.
  void prepare_for(const Plane& plane);

  Window window;
  int rank;
  Filter own;
  Filter exact;
  Network network;
  FilterParams params;
};

/// Each noise at each level. Throws InputError if there is none, or no image.
[[nodiscard]] std::vector<Condition> conditions_of(const StudyParams& params);

class Study {
 public:
  Study(std::vector<FilterPair> filters, std::vector<Condition> conditions, std::uint64_t seed);

  /// Every network meets the same noisy images. Throws InputError if the image is too small to score.
  void add(const Plane& clean, const std::atomic<bool>* interrupt = nullptr);

  /// By network.
  [[nodiscard]] const std::vector<Findings>& findings() const { return findings_; }

 private:
  std::vector<FilterPair> filters_;
  std::vector<Condition> conditions_;
  std::uint64_t seed_;
  std::vector<Findings> findings_;
};

}  // namespace axmed
