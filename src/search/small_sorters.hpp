/// Short sorters for a few wires, drawn at random. They are the parts of larger starts.
#pragma once

#include <vector>

#include "network/pair_list.hpp"
#include "support/random.hpp"

namespace axmed {

/// Each doubles the work.
inline constexpr int most_small_wires = 12;

/// An opening: sorts the first wires along each dimension of a grid with random sides.
[[nodiscard]] std::vector<Pair> random_grid(int wires, Random& random);

/// The shortest of some tries. A `symmetric` one, which needs an even number of wires, is its own mirror image.
[[nodiscard]] std::vector<Pair> small_sorter(int wires, bool symmetric, int tries, Random& random);

}  // namespace axmed
