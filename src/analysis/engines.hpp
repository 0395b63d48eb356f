/// The engines behind analyze(). All but the sampling engine are exact. An engine that takes an Effort returns nothing
/// if the effort is not enough.
#pragma once

#include <optional>

#include "analysis/counts.hpp"

namespace axmed {

/// Runs the network on every binary input. Throws LimitError for more than 35 inputs.
[[nodiscard]] Counts count_by_truth_table(const Network& net);
/// Runs the network on every ordering of distinct values. Throws LimitError for more than 11 inputs.
[[nodiscard]] Counts count_by_permutations(const Network& net);
/// Counts with tables of the binary patterns that groups of signals can show; see pattern_groups.hpp.
[[nodiscard]] std::optional<Counts> count_by_patterns(const Network& net, const Effort& effort);
/// Counts on the binary decision diagram (BDD) of the network's output.
[[nodiscard]] std::optional<Counts> count_by_bdd(const Network& net, const Effort& effort);

/// Counts with the truth table, pattern tables or a BDD, whichever finishes first when they are given growing shares of
/// the effort.
[[nodiscard]] std::optional<Counts> count_automatically(const Network& net, const Effort& effort);

/// Estimates the distribution from `samples` random orderings, with 95% confidence intervals for Q and the error rate.
[[nodiscard]] RankDistribution estimate_by_sampling(const Network& net, std::uint64_t samples, std::uint64_t seed);

}  // namespace axmed
