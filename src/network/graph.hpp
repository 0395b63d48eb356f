/// Checks on ranks, and traversals of a network's graph, that the rest of the library shares. network.cpp implements
/// them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// Returns `rank`, or the median's rank if none is given. Throws InputError if `inputs` is not from 1 to max_inputs, if
/// `rank` is not from 1 to `inputs`, or if an even number of inputs comes without a rank.
[[nodiscard]] int checked_rank(int inputs, std::optional<int> rank);
/// Like checked_rank(), but without the limit on the number of inputs.
[[nodiscard]] int rank_among(int inputs, std::optional<int> rank);

/// Returns the error message for an even number of inputs that comes without a rank.
[[nodiscard]] std::string no_single_median(int inputs);

/// Returns a name for messages, such as "the median of 9" or "rank 3 of 9".
[[nodiscard]] std::string name_of_rank(int inputs, int rank);

/// Whether two networks do the same job. They must have the same target rank, and either both slide over the same
/// footprint, or both be ordinary networks with the same number of inputs. Their centres may differ.
[[nodiscard]] bool interchangeable(const Network& a, const Network& b);

/// Collects the nodes of a new network. This is a MinMax algebra whose values are signals, so calling evaluate() with a
/// builder appends a copy of the evaluated network's nodes, connected to the given signals.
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

/// For each signal, the number of nodes on the longest path from an input to that signal.
[[nodiscard]] std::vector<int> signal_depths(const Network& net);

}  // namespace axmed
