/// The networks from which the fast method's chains set out. A chain seldom changes the pattern of its first layers,
/// so these differ most in that.
#pragma once

#include <vector>

#include "axmed/design.hpp"
#include "search/genome.hpp"
#include "support/random.hpp"

namespace axmed {

/// The textbook network with the same inputs or window as `like`, and the same rank.
[[nodiscard]] Network textbook(const Network& like);

/// The start for a chain. Those with low numbers are the ones that do best in general; later ones are drawn at random.
[[nodiscard]] Start fresh_start(const Network& like, const Goal& goal, std::size_t number, Random& random);

/// No nodes as yet, and the window's centre for the output. It shares work in a way that is drawn at random.
[[nodiscard]] Start centre_start(const Network& like, Random& random);

/// Simple networks over the whole range of costs, down to a bare wire, so that a limit on cost can always be kept:
/// exact networks on some of the inputs, and medians of medians.
[[nodiscard]] std::vector<Network> fallbacks(const Network& like);

}  // namespace axmed
