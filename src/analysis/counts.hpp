/// Min and max commute with thresholding, so counting binary inputs by weight gives every rank's probability. The exact
/// engines differ only in how they count.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "axmed/analysis.hpp"

namespace axmed {

/// A binary input: bit i is input i. Its weight is its number of ones.
using Bits = Count;

[[nodiscard]] inline Bits bit(int index) { return Bits{1} << index; }
[[nodiscard]] inline bool has_bit(Bits bits, int index) { return ((bits >> index) & 1) != 0; }
[[nodiscard]] inline int weight_of(Bits bits) {
  return std::popcount(static_cast<std::uint64_t>(bits)) + std::popcount(static_cast<std::uint64_t>(bits >> 64));
}

struct Counts {
  std::vector<Count> ones;  ///< By weight, the inputs that give 1.
  Bits heaviest_zero = 0;   ///< An input of the greatest weight that gives 0.
  Bits lightest_one = 0;    ///< An input of the least weight that gives 1.
};

/// What an engine may use before it gives up. Work is in rough nanoseconds, but counted, so a run can be repeated.
struct Effort {
  std::size_t memory_bytes = 0;
  double work = 0;
  double* spent = nullptr;  ///< If set, the work done is added to it.
};

/// Row n of Pascal's triangle, for n up to max_inputs.
[[nodiscard]] const std::vector<Count>& binomials(int n);

/// All figures from the counts, with witnesses that have not been tried. Nothing, if no network can have such counts.
[[nodiscard]] std::optional<RankDistribution> distribution_of_counts(int inputs, int target, Counts counts);

/// All figures from the counts. The witnesses are replayed through the network before they are returned.
[[nodiscard]] RankDistribution distribution_from(const Network& net, Counts counts);

/// Fills in Q and the other means from the histogram.
void summarize(RankDistribution& result, const std::vector<long double>& histogram);

}  // namespace axmed
