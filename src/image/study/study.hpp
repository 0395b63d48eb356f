/// The published study: add impulse noise to photographs, filter them, and score the results.
#pragma once

#include <vector>

#include "image/study/metrics.hpp"
#include "image/study/noise.hpp"

namespace axmed {

/// Sums over images, each of which counts the same.
struct Scores {
  int images = 0;
  double ssim_vs_exact = 0;
  double ssim_vs_clean = 0;
  double error_vs_exact = 0;  ///< Mean squared errors, as shares of the range.
  double error_vs_clean = 0;
  Defects defects;

  Scores& operator+=(const Scores& other);
  [[nodiscard]] Likeness mean() const;
};

struct Findings {
  std::vector<Scores> by_condition;
  std::vector<std::uint64_t> ranks;  ///< As from ranks_seen().
};

/// A network beside the exact one for the same window and rank, both for planes.
struct FilterPair {
  /// Of `settings`, the window, the bits and the threshold count.
  FilterPair(const Network& net, const FilterParams& settings);

  /// Which bits count depends on the plane's depth.
  void prepare_for(const Plane& plane);

  Network network;  ///< It slides.
  FilterParams params;
  Filter own;
  Filter exact;
};

/// Throws InputError for a threshold that the plane's values cannot have.
void check_fits(std::optional<double> threshold, const Plane& plane);

class Study {
 public:
  Study(std::vector<FilterPair> filters, std::vector<Condition> conditions, std::uint64_t seed, int planes);

  /// Every network meets the same noisy images. Throws InputError if the image is too small to score.
  void add(const Plane& clean, const std::atomic<bool>* interrupt = nullptr);

  /// By network.
  [[nodiscard]] const std::vector<Findings>& findings() const { return findings_; }

 private:
  std::vector<FilterPair> filters_;
  std::vector<Condition> conditions_;
  std::uint64_t seed_;
  std::uint64_t sensor_;
  int planes_;  ///< Of a picture. Each has defects of its own.
  int added_ = 0;
  std::vector<Findings> findings_;
};

}  // namespace axmed
