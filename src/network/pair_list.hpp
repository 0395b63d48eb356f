/// Networks as comparators on wires: the special case in which no signal is read twice.
#pragma once

#include <optional>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// Puts the minimum on wire `low` and the maximum on wire `high`, whichever of the two numbers is greater.
struct Pair {
  int low = 0;
  int high = 0;
  friend bool operator==(const Pair&, const Pair&) = default;
};

struct PairList {
  int wires = 0;
  std::vector<Pair> pairs;
  int output = 0;
};

[[nodiscard]] Network to_network(const PairList& list, std::optional<int> rank);

/// The first signal that is read more than once, counting the network's output as a reader.
[[nodiscard]] std::optional<Signal> first_fan_out(const Network& net);

/// Every minimum goes to the lower wire. The network must have no fan-out.
[[nodiscard]] PairList to_pair_list(const Network& net);

}  // namespace axmed
