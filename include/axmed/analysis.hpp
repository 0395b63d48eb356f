/// Analyses how far, and how often, a network's output is from its target rank.
///
/// The rank error is the rank of the output among the inputs, minus the target rank. A network only takes minima and
/// maxima, so its errors on all inputs follow from its outputs on binary inputs, in which every value is 0 or 1.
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

/// An exact count of binary inputs. A network of n inputs has 2^n of them.
__extension__ using Count = unsigned __int128;

[[nodiscard]] std::string to_decimal(Count count);

/// The method by which analyze() finds its figures.
enum class Engine {
  automatic,     ///< Truth tables, pattern counts or decision diagrams, whichever suits the network.
  paper,         ///< The published virtual circuit, on the BDD library BuDDy. Up to 56 inputs.
  exhaustive,    ///< Evaluates every binary input. Up to 35 inputs.
  permutations,  ///< Evaluates every ordering of the inputs. Up to 11 inputs.
  sample,        ///< Evaluates random orderings. This is the only engine whose figures are estimates.
};

struct AnalysisParams {
  Engine engine = Engine::automatic;
  /// The memory that the analysis may use. Engine::automatic also limits its work in proportion to this.
  std::size_t memory_bytes = std::size_t{2} << 30;
  std::uint64_t samples = 1'000'000;  ///< The number of orderings that Engine::sample draws.
  std::uint64_t seed = 1;             ///< The random seed for Engine::sample.
  /// A time limit. The analysis throws Cancelled within a second of reaching the limit.
  std::optional<double> seconds;
  /// The analysis throws Cancelled within a second of this flag becoming true.
  const std::atomic<bool>* interrupt = nullptr;
  /// Called often during a long analysis, on the thread that called analyze(), with the seconds that have passed.
  std::function<void(double)> on_progress;
};

struct Interval {
  double low = 0;
  double high = 0;
};

/// The 95% confidence intervals of figures that were estimated from a sample.
struct Estimate {
  std::uint64_t samples = 0;
  Interval q;
  Interval error_rate;
};

/// The result of an analysis. The worst-case distances hold for every input, including inputs with ties. The
/// probabilities and the means assume that all orderings of the inputs are equally likely.
struct RankDistribution {
  int inputs = 0;
  int rank = 0;                   ///< The target rank, where 1 is the smallest value.
  std::vector<double> histogram;  ///< The probability that the output has each rank, rank 1 first.
  /// ones[w] is the number of binary inputs with w ones for which the output is 1. Empty for an estimate.
  std::vector<Count> ones;
  double q = 0;               ///< Q, the mean squared rank error.
  double h0 = 0;              ///< The probability that the output has the target rank.
  double error_rate = 0;      ///< The probability that the output has any other rank.
  double mean_abs_error = 0;  ///< The mean absolute rank error.
  double bias = 0;            ///< The mean signed rank error.
  int d_left = 0;             ///< The most ranks by which the output can be below the target.
  int d_right = 0;            ///< The most ranks by which the output can be above the target.
  /// An input, as a permutation of 0..n-1, whose output is d_left ranks below the target. Empty if d_left is 0.
  std::vector<int> witness_left;
  /// An input whose output is d_right ranks above the target. Empty if d_right is 0.
  std::vector<int> witness_right;
  /// Set if the figures come from a sample. The distances are then only the worst that the sample contained.
  std::optional<Estimate> estimate;

  /// Returns the worst-case rank error in either direction.
  [[nodiscard]] int distance() const { return d_left > d_right ? d_left : d_right; }
  /// Whether the network is proved to give the target rank for every input. Always false for an estimate.
  [[nodiscard]] bool exact() const { return !estimate && distance() == 0; }
};

/// Computes the distribution of the network's rank error. Throws LimitError if the engine cannot answer within its
/// limits.
[[nodiscard]] RankDistribution analyze(const Network& net, const AnalysisParams& params = {});

/// Returns one sentence, for people, that says what holds for every input.
[[nodiscard]] std::string guarantee(const RankDistribution& quality);

/// Returns K if the network is proved to compute the same function as generate_clamp() with that K. `quality` must be
/// the analysis of `net`. The centre of an ordinary network is its middle input. The exact median counts as the clamp
/// with the largest K.
[[nodiscard]] std::optional<int> clamp_of(const Network& net, const RankDistribution& quality,
                                          const AnalysisParams& params = {});
/// Returns one sentence, for people, that says what a clamp with this K computes.
[[nodiscard]] std::string clamp_guarantee(int k);

/// Returns how many outliers (impulses) in one window the network always rejects. With up to this many wrong values, of
/// any size, the output stays within the range of the remaining values.
[[nodiscard]] inline int impulses_stopped(const RankDistribution& quality) {
  return std::min(quality.rank - quality.d_left - 1, quality.inputs - quality.rank - quality.d_right);
}

}  // namespace axmed
