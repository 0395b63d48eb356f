/// Traversals of sliding graphs.
#pragma once

#include <cstdint>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// Throws InputError for a window that a sliding network cannot have.
void check_window(Window window);

/// The input of the unrolled network that is `delay` columns back in a row.
[[nodiscard]] inline int window_input(Window window, int row, int delay) {
  return row * window.width + window.width - 1 - delay;
}

/// For each signal, a bit for each delay at which the output depends on it.
[[nodiscard]] std::vector<std::uint64_t> delays_in_use(const Sliding& graph);

[[nodiscard]] Sliding without_unused_nodes(const Sliding& graph);

/// The active nodes of any network as the hardware has them. An ordinary network is a window of one tall column.
[[nodiscard]] Sliding circuit_of(const Network& net);

/// The network's own window, or the one asked for, or else a square. Throws InputError if they do not fit.
[[nodiscard]] Window window_for(const Network& net, std::optional<Window> asked);

}  // namespace axmed
