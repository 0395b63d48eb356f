/// Short sorting networks for a few wires, found by a randomised greedy search. They are building blocks of larger
/// starts.
#pragma once

#include <vector>

#include "network/pair_list.hpp"
#include "support/random.hpp"

namespace axmed {

/// The most wires for small_sorter(), which tracks all 2^wires binary patterns. Each further wire doubles the work.
inline constexpr int most_small_wires = 12;

/// Returns the first layers for a network, which are not a whole sorter. The wires are laid out on a grid with random
/// sides, and are sorted along each dimension in turn. Comparators that would pass the last wire are left out.
[[nodiscard]] std::vector<Pair> random_grid(int wires, Random& random);

/// Returns the shortest of the pairwise sorter and `tries` greedy sorters. A `symmetric` sorter is its own mirror
/// image, and needs an even number of wires.
[[nodiscard]] std::vector<Pair> small_sorter(int wires, bool symmetric, int tries, Random& random);

}  // namespace axmed
