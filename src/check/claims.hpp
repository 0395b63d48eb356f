/// Claims, which are proved statements that a word is a min/max function of earlier words, and their conversion into a
/// network of comparators.
#pragma once

#include <cstdint>
#include <vector>

#include "axmed/network.hpp"

namespace axmed::check {

/// The truth table of a monotone function of up to six arguments, called leaves. Bit x of the table is the function's
/// value when each leaf i equals bit i of x.
using Table = std::uint64_t;
inline constexpr int most_leaves = 6;

/// Returns the truth table of the function that equals one leaf.
[[nodiscard]] inline Table table_of_leaf(int leaf) { return ~(~Table{0} / ((Table{1} << (1 << leaf)) + 1)); }
/// Returns the truth table of the function with `leaf` fixed at `value`.
[[nodiscard]] Table cofactor(Table table, int leaf, bool value);

/// States that a word is the function `table` of the earlier words `leaves`, reading AND as minimum and OR as maximum.
/// The claim of an input has no leaves.
struct Claim {
  std::vector<int> leaves;
  Table table = 0;
};

/// Returns a network that computes the word `output`. claims[i] describes word i, and the first `inputs` words are the
/// network's inputs.
[[nodiscard]] Network network_of(const std::vector<Claim>& claims, int inputs, int output, int rank);

}  // namespace axmed::check
