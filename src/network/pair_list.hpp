/// Networks in the textbook form of comparators on wires. This is the special case of a Network in which no signal is
/// read twice, that is, without fan-out.
#pragma once

#include <optional>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// A comparator that puts the minimum on wire `low` and the maximum on wire `high`, even if `low` is greater than
/// `high`.
struct Pair {
  int low = 0;
  int high = 0;
  friend bool operator==(const Pair&, const Pair&) = default;
};

/// Input i starts on wire i, the comparators are applied in order, and the result is read from the wire `output`.
struct PairList {
  int wires = 0;
  std::vector<Pair> pairs;
  int output = 0;
};

[[nodiscard]] Network to_network(const PairList& list, std::optional<int> rank);

/// Returns the first signal found to be read more than once, or nothing if the network has no fan-out. The network's
/// output counts as a reader.
[[nodiscard]] std::optional<Signal> first_fan_out(const Network& net);

/// Converts a network, which must have no fan-out. Every comparator of the result puts its minimum on the wire with the
/// lower number.
[[nodiscard]] PairList to_pair_list(const Network& net);

}  // namespace axmed
