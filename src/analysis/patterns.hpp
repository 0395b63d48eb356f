/// Two uses of the pattern tables in the search, besides counting: classes of equivalent inputs, and counterexamples to
/// a bound on the rank error.
#pragma once

#include <optional>
#include <vector>

#include "analysis/pattern_table.hpp"
#include "support/random.hpp"

namespace axmed {

/// Divides the binary inputs into classes whose members have the same weight and put the same values on the `kept`
/// signals. Returns the size and one example of each class. Returns nothing if there are more than `limit` classes, or
/// if finding them exceeds an effort that grows with `limit`.
[[nodiscard]] std::optional<std::vector<PatternTable::Row>> input_classes(const Network& net, std::vector<Signal> kept,
                                                                          std::size_t limit);

/// Returns up to `most` randomly chosen binary inputs on which the network errs by more than `distance` ranks. Because
/// the network is monotone, only the two weights just beyond that distance need to be checked. An empty list proves
/// that the error never exceeds `distance`, whereas std::nullopt means that the effort was not enough.
[[nodiscard]] std::optional<std::vector<Bits>> counterexamples(const Network& net, int distance, std::size_t most,
                                                               const Effort& effort, Random& random);

}  // namespace axmed
