/// Ways for neighbouring windows to share work. A tier is a block of adjacent columns that recurs within the window:
/// its comparators are built once, for its newest copy, and the older copies are the same signals delayed.
#pragma once

#include <vector>

#include "network/pair_list.hpp"

namespace axmed {

struct Tier {
  int first = 0;            ///< The delay of the newest column of the newest copy.
  int width = 0;            ///< In columns.
  std::vector<int> shifts;  ///< How much older each further copy is.
  int top = 0;
  int rows = 0;
  friend bool operator==(const Tier&, const Tier&) = default;
};

/// The narrowest tier first. The last is the whole window, with no further copy.
using Sharing = std::vector<Tier>;

/// From none at all, through sorted columns, to blocks within blocks. With gaps, they lie in the footprint's largest
/// rectangle.
[[nodiscard]] std::vector<Sharing> ways_to_share(const Footprint& footprint);

/// The wires of a tier's newest copy. Those of a copy that is s columns older are s lower.
[[nodiscard]] std::vector<int> wires_of(const Footprint& footprint, const Tier& tier);

/// Comparators on the wires of the window, by tier.
struct TieredPairs {
  std::vector<std::vector<Pair>> tiers;
  int output = 0;
};

/// Sorts each block by merging the blocks within it. `narrow_first` merges the shortest runs first. A tier of one
/// column is sorted by `column`, if that is given.
[[nodiscard]] TieredPairs merging_network(const Footprint& footprint, const Sharing& sharing, int rank,
                                          bool narrow_first, const std::vector<Pair>& column = {});

[[nodiscard]] Sliding to_sliding(const Footprint& footprint, const Sharing& sharing, const TieredPairs& pairs);

/// The reverse, if the graph has no fan-out and shares its work in this way.
[[nodiscard]] std::optional<TieredPairs> to_tiered_pairs(const Footprint& footprint, const Sliding& graph,
                                                         const Sharing& sharing);

}  // namespace axmed
