/// Builds sorters greedily on the set of binary patterns that the comparators so far can leave. By the zero-one
/// principle, a network sorts once only the wires + 1 sorted patterns remain.
#include "search/small_sorters.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <numeric>

#include "network/sorters.hpp"
#include "search/tuning.hpp"

namespace axmed {
namespace {

/// The binary patterns that the comparators so far can leave.
using Outputs = std::vector<unsigned>;

/// Returns the distinct patterns that `pairs` make of the patterns `before`.
Outputs outputs_after(const Outputs& before, const std::vector<Pair>& pairs) {
  std::bitset<std::size_t{1} << most_small_wires> seen;
  Outputs after;
  for (unsigned pattern : before) {
    for (const auto [low, high] : pairs) {
      const unsigned out_of_order = (pattern >> low) & ~(pattern >> high) & 1;
      pattern ^= out_of_order << low | out_of_order << high;
    }
    if (!seen[pattern]) after.push_back(pattern);
    seen[pattern] = true;
  }
  return after;
}

/// Extends the comparators in `sorter` to a whole sorter. Each of the `steps` is a comparator, or a comparator with its
/// mirror image. The step that removes the most patterns per comparator is appended, after a random factor has been
/// applied for variety. Returns an empty list if a point is reached where no step removes a pattern.
std::vector<Pair> greedy_sorter(int wires, std::vector<Pair> sorter, const std::vector<std::vector<Pair>>& steps,
                                Random& random) {
  Outputs outputs(std::size_t{1} << wires);
  std::iota(outputs.begin(), outputs.end(), 0);
  outputs = outputs_after(outputs, sorter);
  while (std::ssize(outputs) > wires + 1) {
    const std::vector<Pair>* best = nullptr;
    double best_gain = 0;
    for (const std::vector<Pair>& step : steps) {
      const auto fewer = static_cast<double>(outputs.size() - outputs_after(outputs, step).size());
      const double gain = fewer * (tuning.starts.gain_over_noise + random.unit()) / static_cast<double>(step.size());
      if (gain > best_gain) best = &step;
      best_gain = std::max(best_gain, gain);
    }
    if (best == nullptr) return {};
    outputs = outputs_after(outputs, *best);
    sorter.insert(sorter.end(), best->begin(), best->end());
  }
  return sorter;
}

}  // namespace

std::vector<Pair> random_grid(int wires, Random& random) {
  std::vector<Pair> pairs;
  for (int stride = 1, dimensions = 1 + random.below(tuning.starts.most_dimensions);
       dimensions > 0 && 2 * stride <= wires; --dimensions) {
    const int side = tuning.starts.sides[random.below(tuning.starts.sides.size())];
    for (const auto [low, high] : merge_sorter(side)) {
      for (int i = 0; i + (high - low) * stride < wires; ++i) {
        if (i / stride % side == low) pairs.push_back({i, i + (high - low) * stride});
      }
    }
    stride *= side;
  }
  return pairs;
}

std::vector<Pair> small_sorter(int wires, bool symmetric, int tries, Random& random) {
  std::vector<std::vector<Pair>> steps;
  for (int high = 1, last = wires - 1; high < wires; ++high) {
    for (int low = 0; low < high; ++low) {
      if (!symmetric || low + high == last) {
        steps.push_back({{low, high}});
      } else if (low + high < last) {
        steps.push_back({{low, high}, {last - high, last - low}});
      }
    }
  }
  std::vector<Pair> best = pairwise_sorter(wires, spare_wires(wires) / 2);
  for (; tries > 0; --tries) {
    std::vector<Pair> next =
        greedy_sorter(wires, symmetric ? std::vector<Pair>() : random_grid(wires, random), steps, random);
    if (!next.empty() && next.size() <= best.size()) best = std::move(next);
  }
  return best;
}

}  // namespace axmed
