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

/// The input of the unrolled network that is `delay` columns back in a row, or -1 for a gap; and the reverse.
[[nodiscard]] inline int window_input(const Footprint& footprint, int row, int delay) {
  return footprint.input_at(footprint.window().width - 1 - delay, row);
}
[[nodiscard]] inline Tap tap_of(const Footprint& footprint, int input) {
  return {footprint.row_of(input), footprint.window().width - 1 - footprint.column_of(input)};
}

/// The network on its own footprint, or on the window asked for, or else on a square.
[[nodiscard]] inline Network as_filter(const Network& net, std::optional<Window> asked) {
  return net.on_window(window_for(net, asked));
}

/// In the form of `like`: on its footprint if that slides, and otherwise unrolled.
[[nodiscard]] inline Network shaped_like(const Network& net, const Network& like) {
  return like.sliding() != nullptr ? net.on_footprint(like.footprint()) : net.unrolled();
}

/// For each signal, a bit for each delay at which the output depends on it.
[[nodiscard]] std::vector<Delays> delays_in_use(const Sliding& graph);

[[nodiscard]] Sliding without_unused_nodes(const Sliding& graph);

/// Makes each node once, whichever columns it is wanted for.
class SlidingBuilder {
 public:
  explicit SlidingBuilder(Window window) : graph_{window} {}
  /// The minimum and the maximum.
  std::pair<Tap, Tap> node(Tap a, Tap b);
  [[nodiscard]] Sliding finish(Tap output) const { return without_unused_nodes({graph_.window, graph_.nodes, output}); }

 private:
  Sliding graph_;
};

/// The active nodes of any network as the hardware has them. An ordinary network is a window of one tall column.
[[nodiscard]] Sliding circuit_of(const Network& net);

/// A network for a smaller window, in the middle of this one. The sides of the two differ by even numbers.
[[nodiscard]] Network centred_in(const Network& net, Window window, int rank);

}  // namespace axmed
