/// Ways for neighbouring windows to share work.
///
/// A tier is a block of adjacent columns that occurs at one or more positions in the window; each occurrence is a copy.
/// The tier's comparators are built once, for the newest copy, and the older copies read the same signals with a delay.
/// For example, a tier of width 1 sorts each column once, however many windows contain the column.
///
/// The wires here are the footprint's inputs, numbered row by row. Columns are identified by their delay, which is 0
/// for the newest, rightmost column.
#pragma once

#include <vector>

#include "network/pair_list.hpp"

namespace axmed {

struct Tier {
  int first = 0;            ///< The delay of the newest column of the newest copy.
  int width = 0;            ///< In columns.
  std::vector<int> shifts;  ///< For each further copy, how many columns older than the newest copy it is.
  int top = 0;              ///< The block's first row.
  int rows = 0;             ///< The block's height.
  friend bool operator==(const Tier&, const Tier&) = default;
};

/// The tiers of one way to share, narrowest first. The last tier is the whole window, and has no further copy.
using Sharing = std::vector<Tier>;

/// Lists the ways to share that are worth trying: no sharing, sorted columns, and blocks of columns within wider
/// blocks. If the footprint has gaps, the shared tiers lie in the gap-free rectangle that offers the most sharing.
[[nodiscard]] std::vector<Sharing> ways_to_share(const Footprint& footprint);

/// Returns the wires of a tier's newest copy. In a copy that is s columns older, each wire's number is lower by s.
[[nodiscard]] std::vector<int> wires_of(const Footprint& footprint, const Tier& tier);

/// A network as comparators on the wires of the window. `tiers[i]` holds the comparators of the newest copy of tier i,
/// and `output` is the wire that carries the result.
struct TieredPairs {
  std::vector<std::vector<Pair>> tiers;
  int output = 0;
};

/// Builds an exact network for `rank`, which sorts each tier by merging the sorted blocks within the tier. The two
/// shortest runs are merged first, except that without `narrow_first` the two longest are merged when three runs
/// remain. If `column` is given, it is the sorting network for a tier of one column, on wires numbered from 0.
[[nodiscard]] TieredPairs merging_network(const Footprint& footprint, const Sharing& sharing, int rank,
                                          bool narrow_first, const std::vector<Pair>& column = {});

/// Converts tiered comparators to a sliding graph, without the nodes that do not reach the output.
[[nodiscard]] Sliding to_sliding(const Footprint& footprint, const Sharing& sharing, const TieredPairs& pairs);

/// The inverse of to_sliding(). Returns nothing unless the graph has no fan-out and shares its work as `sharing` says.
[[nodiscard]] std::optional<TieredPairs> to_tiered_pairs(const Footprint& footprint, const Sliding& graph,
                                                         const Sharing& sharing);

}  // namespace axmed
