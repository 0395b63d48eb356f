/// Checks and traversals that the rest of the library shares.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// The rank asked for, or else the median. Throws InputError if either number is out of range, or there is no median.
[[nodiscard]] int checked_rank(int inputs, std::optional<int> rank);
/// The same for any number of values.
[[nodiscard]] int rank_among(int inputs, std::optional<int> rank);

/// What to say of an even number of inputs that comes without a rank.
[[nodiscard]] std::string no_single_median(int inputs);

/// "the median of 9", or "rank 3 of 9".
[[nodiscard]] std::string name_of_rank(int inputs, int rank);

/// Whether two networks do the same job: the same inputs, the same footprint or none, and the same rank.
[[nodiscard]] bool interchangeable(const Network& a, const Network& b);

/// Evaluating a network over signals copies its nodes into a larger one.
struct NetworkBuilder {
  using Value = Signal;
  int inputs = 0;
  std::vector<Node> nodes;

  std::pair<Signal, Signal> min_max(Signal a, Signal b) {
    const Signal low = inputs + 2 * static_cast<int>(nodes.size());
    nodes.push_back({a, b});
    return {low, low + 1};
  }
};

/// For each signal, whether the output depends on it.
[[nodiscard]] std::vector<char> used_signals(const Network& net);

/// For each signal, the number of nodes on the longest path to it.
[[nodiscard]] std::vector<int> signal_depths(const Network& net);

}  // namespace axmed
