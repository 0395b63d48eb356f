/// Implements Batcher's and Parberry's sorting networks as lists of comparators, and prunes them to exact networks for
/// one rank.
#include "network/sorters.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace axmed {
namespace {

std::vector<int> every_other(const std::vector<int>& wires, std::size_t first) {
  std::vector<int> result;
  for (std::size_t i = first; i < wires.size(); i += 2) result.push_back(wires[i]);
  return result;
}

/// Appends the comparators that sort the `count` wires from `first` on, and returns the wires in ascending order of
/// value.
std::vector<int> append_merge_sort(std::vector<Pair>& pairs, int first, int count) {
  if (count == 1) return {first};
  const std::vector<int> lower = append_merge_sort(pairs, first, count / 2);
  const std::vector<int> upper = append_merge_sort(pairs, first + count / 2, count - count / 2);
  return append_merge(pairs, lower, upper);
}

}  // namespace

std::vector<int> append_merge(std::vector<Pair>& pairs, const std::vector<int>& first, const std::vector<int>& second) {
  if (first.empty()) return second;
  if (second.empty()) return first;
  if (first.size() == 1 && second.size() == 1) {
    pairs.push_back({first[0], second[0]});
    return {first[0], second[0]};
  }
  // Merge the values at even positions, and separately the values at odd positions. When the two results are
  // interleaved, only odd[i] and even[i + 1] can still be out of order.
  const std::vector<int> even = append_merge(pairs, every_other(first, 0), every_other(second, 0));
  const std::vector<int> odd = append_merge(pairs, every_other(first, 1), every_other(second, 1));
  std::vector<int> merged;
  for (std::size_t i = 0; i < even.size(); ++i) {
    merged.push_back(even[i]);
    if (i < odd.size()) merged.push_back(odd[i]);
    if (i < odd.size() && i + 1 < even.size()) pairs.push_back({odd[i], even[i + 1]});
  }
  return merged;
}

std::vector<Pair> merge_sorter(int wires) {
  PairList list{.wires = wires};
  list.output = append_merge_sort(list.pairs, 0, wires).front();
  // The merges leave the sorted values on permuted wires. Converting to a network and back untangles the sorter, so
  // that each minimum goes to the lower wire, and an untangled sorter leaves its outputs in the order of the wires.
  return to_pair_list(to_network(list, 1)).pairs;
}

int spare_wires(int wires) { return static_cast<int>(std::bit_ceil(static_cast<unsigned>(wires))) - wires; }

std::vector<Pair> grid_sorter(int block, int blocks, const std::vector<Pair>& across) {
  const int wires = block * blocks;
  std::vector<Pair> pairs;
  for (int bit = 1; bit < block; bit *= 2) {
    for (int i = 0; i < wires; ++i) {
      if ((i & bit) == 0) pairs.push_back({i, i + bit});
    }
  }
  for (const auto [low, high] : across) {
    for (int i = 0; i < block; ++i) pairs.push_back({low * block + i, high * block + i});
  }
  for (int bit = block / 2; bit > 0; bit /= 2) {
    for (int reach = (wires + spare_wires(wires)) / 2; reach > bit; reach /= 2) {
      for (int i = 0; i + reach - bit < wires; ++i) {
        if ((i & bit) != 0) pairs.push_back({i, i + reach - bit});
      }
    }
  }
  return pairs;
}

std::vector<Pair> trimmed(const std::vector<Pair>& sorter, int skipped, int kept) {
  std::vector<Pair> inner;
  for (const auto [low, high] : sorter) {
    if (low >= skipped && high < skipped + kept) inner.push_back({low - skipped, high - skipped});
  }
  return inner;
}

std::vector<Pair> pairwise_sorter(int wires, int skipped) {
  return trimmed(grid_sorter(wires + spare_wires(wires), 1, {}), skipped, wires);
}

std::vector<Network> exact_constructions(int inputs, int rank) {
  // On more wires than this, the pairwise network's hypercube leaves too many binary patterns for a quick analysis.
  constexpr int largest_pairwise = 49;
  const auto sorters = [](int wires) {
    std::vector<std::vector<Pair>> result{merge_sorter(wires)};
    for (int skipped = 0; wires <= largest_pairwise && skipped <= spare_wires(wires); ++skipped) {
      result.push_back(pairwise_sorter(wires, skipped));
    }
    return result;
  };

  std::vector<Network> result;
  for (auto& pairs : sorters(inputs)) result.push_back(to_network({inputs, std::move(pairs), rank - 1}, rank).pruned());
  if (rank > 1 && rank < inputs) {
    // Rank r of n values is the last value, clamped between ranks r-1 and r of the other n-1 values. So a sorter of n-1
    // wires and two more comparators also give an exact network.
    for (auto& pairs : sorters(inputs - 1)) {
      pairs.push_back({rank - 2, inputs - 1});
      pairs.push_back({rank - 1, inputs - 1});
      result.push_back(to_network({inputs, std::move(pairs), rank - 1}, rank).pruned());
    }
  }
  return result;
}

}  // namespace axmed
