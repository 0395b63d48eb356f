/// The counts that every exact engine produces, and their conversion to a rank distribution.
///
/// Minimum and maximum commute with thresholding (the zero-one principle). The probability of each output rank
/// therefore follows from the number of binary inputs of each weight on which the network gives 1. The exact engines
/// differ only in how they obtain these counts.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "axmed/analysis.hpp"

namespace axmed {

/// A binary input, that is, a value of 0 or 1 for each of the network's inputs: bit i is the value of input i. The
/// weight of a binary input is its number of ones.
using Bits = Count;

[[nodiscard]] inline Bits bit(int index) { return Bits{1} << index; }
[[nodiscard]] inline bool has_bit(Bits bits, int index) { return ((bits >> index) & 1) != 0; }
[[nodiscard]] inline int weight_of(Bits bits) {
  return std::popcount(static_cast<std::uint64_t>(bits)) + std::popcount(static_cast<std::uint64_t>(bits >> 64));
}

/// The result of an exact engine. The two extreme inputs become the witnesses of the worst-case errors.
struct Counts {
  std::vector<Count> ones;  ///< For each weight from 0 to n, the number of binary inputs that give 1.
  Bits heaviest_zero = 0;   ///< A binary input of the greatest weight that gives 0.
  Bits lightest_one = 0;    ///< A binary input of the least weight that gives 1.
};

/// The memory and work that an engine may use before giving up. A unit of work is roughly a nanosecond, but work is
/// counted from the operations done and not read from a clock, so that a run can be repeated.
struct Effort {
  std::size_t memory_bytes = 0;
  double work = 0;
  double* spent = nullptr;  ///< If set, the work done is added to `*spent`.
};

/// Row n of Pascal's triangle, for n up to max_inputs.
[[nodiscard]] const std::vector<Count>& binomials(int n);

/// Computes all error figures for the rank `target` from the counts. The witnesses are not checked, since there is no
/// network to run them on. Returns nothing if no min/max network can have such counts.
[[nodiscard]] std::optional<RankDistribution> distribution_of_counts(int inputs, int target, Counts counts);

/// Computes all error figures of `net` from its counts. Each witness is run through the network, to confirm the error
/// that is claimed for it. Throws std::logic_error if the counts are impossible or a witness fails.
[[nodiscard]] RankDistribution distribution_from(const Network& net, Counts counts);

/// Stores `histogram`, the probability of each rank from rank 1 up, in `result`, and computes Q, h0, the error rate,
/// the mean absolute error and the bias. `result.inputs` and `result.rank` must already be set.
void summarize(RankDistribution& result, const std::vector<long double>& histogram);

}  // namespace axmed
