/// How far, and how often, a network's output is from its target rank.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// An exact number of binary inputs.
__extension__ using Count = unsigned __int128;

[[nodiscard]] std::string to_decimal(Count count);

enum class Engine {
  automatic,     ///< Truth tables, pattern counts or decision diagrams, whichever suits the network.
  paper,         ///< The published virtual circuit, on BuDDy. Up to 56 inputs.
  exhaustive,    ///< Every binary input. Up to 35 inputs.
  permutations,  ///< Every ordering. Up to 11 inputs.
  sample,        ///< Random orderings. The only engine whose figures are estimates.
};

struct AnalysisParams {
  Engine engine = Engine::automatic;
  std::size_t memory_bytes = std::size_t{2} << 30;
  std::uint64_t samples = 1'000'000;  ///< For Engine::sample.
  std::uint64_t seed = 1;             ///< For Engine::sample.
  /// Within a second of this time, or of the flag becoming true, the analysis throws Cancelled.
  std::optional<double> seconds;
  const std::atomic<bool>* interrupt = nullptr;
  /// Called often during a long analysis, on the thread that asked for it, with the seconds so far.
  std::function<void(double)> on_progress;
};

struct Interval {
  double low = 0;
  double high = 0;
};

/// How sure a sample is: intervals of 95% confidence.
struct Estimate {
  std::uint64_t samples = 0;
  Interval q;
  Interval error_rate;
};

/// The distances hold for every input, ties included. The probabilities assume that all orderings are equally likely.
struct RankDistribution {
  int inputs = 0;
  int rank = 0;
  std::vector<double> histogram;  ///< The probability of each rank, rank 1 first.
  std::vector<Count> ones;        ///< By number of ones, the binary inputs that give 1. Empty for an estimate.
  double q = 0;                   ///< The mean squared rank error.
  double h0 = 0;                  ///< The probability of the target rank.
  double error_rate = 0;
  double mean_abs_error = 0;
  double bias = 0;                 ///< The mean signed rank error.
  int d_left = 0;                  ///< The worst distance below the target.
  int d_right = 0;                 ///< The worst distance above it.
  std::vector<int> witness_left;   ///< A permutation of 0..n-1 that errs by d_left; empty if that is 0.
  std::vector<int> witness_right;  ///< Likewise for d_right.
  /// Set if the figures come from a sample. The distances are then only the worst that were seen.
  std::optional<Estimate> estimate;

  [[nodiscard]] int distance() const { return d_left > d_right ? d_left : d_right; }
  /// Whether the network is proved never to err. A sample proves no such thing.
  [[nodiscard]] bool exact() const { return !estimate && distance() == 0; }
};

/// Throws LimitError if the engine cannot answer within its limits.
[[nodiscard]] RankDistribution analyze(const Network& net, const AnalysisParams& params = {});

/// One sentence on what holds for every input.
[[nodiscard]] std::string guarantee(const RankDistribution& quality);

/// K, if the network is proved to be the function of generate_clamp(). `quality` is its own analysis. The centre of an
/// ordinary network is its middle input, and the exact median is the clamp with the largest K.
[[nodiscard]] std::optional<int> clamp_of(const Network& net, const RankDistribution& quality,
                                          const AnalysisParams& params = {});
[[nodiscard]] std::string clamp_guarantee(int k);

/// So many wrong values in a window, of any size, can never reach the output: it stays within the range of the others.
[[nodiscard]] inline int impulses_stopped(const RankDistribution& quality) {
  return std::min(quality.rank - quality.d_left - 1, quality.inputs - quality.rank - quality.d_right);
}

}  // namespace axmed
