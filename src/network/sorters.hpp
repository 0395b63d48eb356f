/// Textbook sorting networks, for any number of wires. All leave the smallest value on the lowest wire.
#pragma once

#include <vector>

#include "network/pair_list.hpp"

namespace axmed {

/// Batcher's odd-even merge of two sorted runs of any length. Appends its pairs and returns the wires in sorted order.
std::vector<int> append_merge(std::vector<Pair>& pairs, const std::vector<int>& first, const std::vector<int>& second);

/// Batcher's odd-even merge sort, splitting into halves.
[[nodiscard]] std::vector<Pair> merge_sorter(int wires);

/// How many wires are missing to the next power of two.
[[nodiscard]] int spare_wires(int wires);

/// A hypercube on each block, whose size is a power of two; then `across`, a sorter of the blocks, on each of their
/// places; then the pairwise network's merging phase. If `across` is its own mirror image, so is the result.
[[nodiscard]] std::vector<Pair> grid_sorter(int block, int blocks, const std::vector<Pair>& across);

/// A sorter of `kept` wires, from a larger one whose lowest `skipped` wires hold minus infinity and whose highest plus
/// infinity. Those are in place from the start, so their comparators do nothing.
[[nodiscard]] std::vector<Pair> trimmed(const std::vector<Pair>& sorter, int skipped, int kept);

/// Parberry's pairwise network for the next power of two, with `skipped` of its spare wires below ours and the rest
/// above. It starts with a hypercube, after which a selection can drop many wires early.
[[nodiscard]] std::vector<Pair> pairwise_sorter(int wires, int skipped);

/// Exact networks for a rank, pruned from the sorters above. Those that cannot be analysed quickly are left out.
[[nodiscard]] std::vector<Network> exact_constructions(int inputs, int rank);

}  // namespace axmed
