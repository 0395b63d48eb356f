/// The networks from which the fast method's chains start. A chain seldom changes the pattern of its first layers, so
/// the starts differ mostly in their first layers.
#pragma once

#include <vector>

#include "axmed/design.hpp"
#include "search/genome.hpp"
#include "support/random.hpp"

namespace axmed {

/// Returns the exact network from generate_exact() with the same inputs or window as `like`, and the same rank.
[[nodiscard]] Network textbook(const Network& like);

/// Builds a new start with the same inputs or window as `like`, and the same rank. `number` counts the new starts of
/// the search from 0. Low numbers favour the constructions that do best in general; later starts are drawn at random.
[[nodiscard]] Start fresh_start(const Network& like, const Goal& goal, std::size_t number, Random& random);

/// Returns a start that has no comparators, and whose output is the window's centre. If `like` slides, the way to share
/// work is drawn at random.
[[nodiscard]] Start centre_start(const Network& like, Random& random);

/// Returns simple networks over the whole range of costs, down to a bare wire, so that a limit on cost can always be
/// kept. They are exact networks on some of the inputs, and medians of medians.
[[nodiscard]] std::vector<Network> fallbacks(const Network& like);

}  // namespace axmed
