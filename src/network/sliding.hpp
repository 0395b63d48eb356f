/// Traversals of sliding graphs.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// A bit for each delay.
__extension__ using Delays = unsigned __int128;

[[nodiscard]] inline int count_of(Delays delays) {
  return std::popcount(static_cast<std::uint64_t>(delays)) + std::popcount(static_cast<std::uint64_t>(delays >> 64));
}
[[nodiscard]] inline int least_of(Delays delays) { return count_of(~delays & (delays - 1)); }

/// The input of the unrolled network that is `delay` columns back in a row.
[[nodiscard]] inline int window_input(Window window, int row, int delay) {
  return row * window.width + window.width - 1 - delay;
}

/// For each signal, a bit for each delay at which the output depends on it.
[[nodiscard]] std::vector<Delays> delays_in_use(const Sliding& graph);

[[nodiscard]] Sliding without_unused_nodes(const Sliding& graph);

/// The active nodes of any network as the hardware has them. An ordinary network is a window of one tall column.
[[nodiscard]] Sliding circuit_of(const Network& net);

/// A network for a smaller window, in the middle of this one. The sides of the two differ by even numbers.
[[nodiscard]] Network centred_in(const Network& net, Window window, int rank);

}  // namespace axmed
