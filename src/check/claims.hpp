/// Proved statements about words, and the network that they add up to.
#pragma once

#include <cstdint>
#include <vector>

#include "axmed/network.hpp"

namespace axmed::check {

/// A monotone function of up to six leaves: bit x is its value where the leaves are the bits of x.
using Table = std::uint64_t;
inline constexpr int most_leaves = 6;

[[nodiscard]] inline Table table_of_leaf(int leaf) { return ~(~Table{0} / ((Table{1} << (1 << leaf)) + 1)); }
/// The function with a leaf fixed.
[[nodiscard]] Table cofactor(Table table, int leaf, bool value);

/// That a word is a function of earlier words, with minimum for AND and maximum for OR. An input has no leaves.
struct Claim {
  std::vector<int> leaves;
  Table table = 0;
};

/// The first claims are the inputs.
[[nodiscard]] Network network_of(const std::vector<Claim>& claims, int inputs, int output, int rank);

}  // namespace axmed::check
