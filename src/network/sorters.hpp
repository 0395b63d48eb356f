/// Textbook sorting networks, for any number of wires. All leave the smallest value on the lowest wire.
#pragma once

#include <vector>

#include "network/pair_list.hpp"

namespace axmed {

/// Batcher's odd-even merge of two sorted runs of any length. Appends its pairs and returns the wires in sorted order.
std::vector<int> append_merge(std::vector<Pair>& pairs, const std::vector<int>& first, const std::vector<int>& second);

/// Batcher's odd-even merge sort, splitting into halves.
[[nodiscard]] std::vector<Pair> merge_sorter(int wires);

/// Parberry's pairwise network for the next power of two, with `skipped` of its spare wires below ours and the rest
/// above. It starts with a hypercube, after which a selection can drop many wires early.
[[nodiscard]] std::vector<Pair> pairwise_sorter(int wires, int skipped);

/// Exact networks for a rank, pruned from the sorters above. Those that cannot be analysed quickly are left out.
[[nodiscard]] std::vector<Network> exact_constructions(int inputs, int rank);

}  // namespace axmed
