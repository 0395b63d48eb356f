/// The published image study: add impulse noise to photographs, filter the noisy images, and score the results against
/// both the exact filter's output and the clean photographs.
#pragma once

#include <vector>

#include "image/study/looks.hpp"
#include "image/study/noise.hpp"

namespace axmed {

/// Scores summed over images. Every image has the same weight in the SSIM and the errors, while the tallies count
/// pixels.
struct Scores {
  int images = 0;
  double ssim_vs_exact = 0;
  double ssim_vs_clean = 0;
  double error_vs_exact = 0;  ///< This and the next are sums of mean_squared_error().
  double error_vs_clean = 0;
  Tally own;
  Tally exact;

  Scores& operator+=(const Scores& other);
  /// Returns the averages over the images. Each PSNR is computed from the average mean squared error.
  [[nodiscard]] Likeness mean() const;
};

/// The results of the study for one network.
struct Findings {
  std::vector<Scores> by_condition;
  std::vector<std::uint64_t> ranks;  ///< The histogram of ranks_seen(), summed over images and conditions.
};

/// Returns the exact filter that a sliding network is compared with. It has the network's footprint and rank. But a
/// window that is off centre stands in for the smallest centred window around it, so its median is compared with that
/// window's median.
[[nodiscard]] Network exact_filter_for(const Network& net);

/// Two filters for planes: `own` runs a given network, and `exact` runs exact_filter_for() that network.
struct FilterPair {
  /// `settings` gives the window, keep_bits, compare_bits, the threshold and the replacement.
  FilterPair(const Network& net, const FilterParams& settings);

  /// Call this before filtering a plane. The bits that are kept and the values that are extreme depend on the plane's
  /// range, so `own` is rebuilt if they matter and the range has changed.
  void prepare_for(const Plane& plane);

  Network network;  ///< The given network, as a sliding network.
  FilterParams params;
  Filter own;
  Filter exact;
};

/// Throws InputError if the plane holds whole numbers and the threshold is not valid for the plane's bit depth.
void check_fits(std::optional<double> threshold, const Plane& plane);

/// Accumulates the scores of several networks, under several noise conditions, over the planes that are added.
class Study {
 public:
  /// `planes` is the number of consecutive calls of add() that make up one picture: 4 for Bayer images, and otherwise
  /// 1.
  Study(std::vector<FilterPair> filters, std::vector<Condition> conditions, std::uint64_t seed, int planes,
        double gamma = 1);

  /// Adds each condition's noise to the plane, and scores every network on the same noisy planes. Throws InputError if
  /// the plane is too small to score.
  void add(const Plane& clean, const std::atomic<bool>* interrupt = nullptr);

  /// Returns the results for each network, in the order of the constructor's `filters`.
  [[nodiscard]] const std::vector<Findings>& findings() const { return findings_; }

 private:
  std::vector<FilterPair> filters_;
  std::vector<Condition> conditions_;
  std::uint64_t seed_;    ///< The seed of the noise, which changes with every plane.
  std::uint64_t sensor_;  ///< The seed of a sensor's defect positions, which never changes.
  int planes_;            ///< Planes per picture. Each plane has separate sensor defects.
  double gamma_;
  int added_ = 0;  ///< The number of planes added so far.
  std::vector<Findings> findings_;
};

}  // namespace axmed
