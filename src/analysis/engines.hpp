/// The engines behind analyze(). One that takes an Effort returns nothing when that is not enough.
#pragma once

#include <optional>

#include "analysis/counts.hpp"

namespace axmed {

[[nodiscard]] Counts count_by_truth_table(const Network& net);
[[nodiscard]] Counts count_by_permutations(const Network& net);
[[nodiscard]] std::optional<Counts> count_by_patterns(const Network& net, const Effort& effort);
[[nodiscard]] std::optional<Counts> count_by_bdd(const Network& net, const Effort& effort);

/// Whichever of truth tables, patterns and decision diagrams gets there first.
[[nodiscard]] std::optional<Counts> count_automatically(const Network& net, const Effort& effort);

[[nodiscard]] RankDistribution estimate_by_sampling(const Network& net, std::uint64_t samples, std::uint64_t seed);

}  // namespace axmed
