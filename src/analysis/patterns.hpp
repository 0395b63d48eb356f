/// What the pattern tables can tell a search, beside the counts.
#pragma once

#include <optional>
#include <vector>

#include "analysis/pattern_table.hpp"
#include "support/random.hpp"

namespace axmed {

/// The classes of inputs that the `kept` signals cannot tell apart, if there are no more than `limit`.
[[nodiscard]] std::optional<std::vector<PatternTable::Row>> input_classes(const Network& net, std::vector<Signal> kept,
                                                                          std::size_t limit);

/// Up to `most` random inputs on which the network errs by more than `distance` ranks. Only the two weights just past
/// that distance need a look, since the function is monotone. An empty list proves the bound; no list at all means
/// that the effort was not enough.
[[nodiscard]] std::optional<std::vector<Bits>> counterexamples(const Network& net, int distance, std::size_t most,
                                                               const Effort& effort, Random& random);

}  // namespace axmed
