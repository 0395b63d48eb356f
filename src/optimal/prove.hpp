/// Improves a network until no better one exists, and proves that.
#pragma once

#include "axmed/optimal.hpp"

namespace axmed {

/// Throws InputError unless prove_optimal() can take a goal for networks like `start`.
void check_provable(const Network& start, const Goal& goal, const OptimalParams& params);

/// Replaces `result.best` by the best network for the goal, unless the time of `search` or the memory runs out first,
/// and updates the rest of `result`. Writes the certificate of the returned bound, if `params` names a file for it.
[[nodiscard]] OptimalResult prove_optimal(const Goal& goal, const SearchParams& search, const OptimalParams& params,
                                          SearchResult& result);

}  // namespace axmed
