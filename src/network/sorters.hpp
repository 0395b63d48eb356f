/// Textbook sorting networks, for any number of wires. Every sorter leaves the smallest value on the lowest wire.
#pragma once

#include <vector>

#include "network/pair_list.hpp"

namespace axmed {

/// Appends to `pairs` the comparators of Batcher's odd-even merge of two sorted runs of any length. Each run lists its
/// wires in ascending order of value, and so does the merged run that is returned.
std::vector<int> append_merge(std::vector<Pair>& pairs, const std::vector<int>& first, const std::vector<int>& second);

/// Returns Batcher's odd-even merge sort, which sorts each half of the wires and merges the halves.
[[nodiscard]] std::vector<Pair> merge_sorter(int wires);

/// Returns the number of wires that must be added to reach a power of two.
[[nodiscard]] int spare_wires(int wires);

/// Returns a sorter for `blocks` blocks of `block` consecutive wires, where `block` is a power of two. The sorter has
/// three phases. First comes a hypercube on each block, which compares every two wires whose numbers differ in one bit.
/// Then `across`, a sorter of `blocks` wires, is applied across the blocks, once for each position within a block. Last
/// comes the merging phase of the pairwise network. If `across` is its own mirror image, so is the result.
[[nodiscard]] std::vector<Pair> grid_sorter(int block, int blocks, const std::vector<Pair>& across);

/// Cuts a sorter of `kept` wires out of a larger sorter. The lowest `skipped` wires are taken to hold minus infinity,
/// and the wires above the kept ones plus infinity. These values are in place from the start, so their comparators do
/// nothing and are dropped.
[[nodiscard]] std::vector<Pair> trimmed(const std::vector<Pair>& sorter, int skipped, int kept);

/// Returns Parberry's pairwise network for the next power of two, trimmed to `wires` wires. Of the spare wires,
/// `skipped` are removed from the bottom and the rest from the top. The network starts with a hypercube, after which a
/// selection of one rank can drop many wires early.
[[nodiscard]] std::vector<Pair> pairwise_sorter(int wires, int skipped);

/// Returns several exact networks for a rank, made by pruning the sorters above. Constructions that cannot be analysed
/// quickly are left out.
[[nodiscard]] std::vector<Network> exact_constructions(int inputs, int rank);

}  // namespace axmed
