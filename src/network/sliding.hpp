/// Helpers for sliding graphs, which take one column of the window in each clock cycle (see Sliding in
/// axmed/network.hpp): analysing and building such graphs, and converting between sliding and ordinary networks.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// A set of delays: bit d is set if the set contains a delay of d columns.
__extension__ using Delays = unsigned __int128;

/// Returns the number of delays in the set.
[[nodiscard]] inline int count_of(Delays delays) {
  return std::popcount(static_cast<std::uint64_t>(delays)) + std::popcount(static_cast<std::uint64_t>(delays >> 64));
}
/// Returns the smallest delay in the set, which must not be empty.
[[nodiscard]] inline int least_of(Delays delays) { return count_of(~delays & (delays - 1)); }

/// Returns the input of the unrolled network that is in `row`, `delay` columns before the newest; or -1 for a gap.
[[nodiscard]] inline int window_input(const Footprint& footprint, int row, int delay) {
  return footprint.input_at(footprint.window().width - 1 - delay, row);
}
/// The inverse of window_input(): returns an input's row, as the tap's signal, and the input's delay.
[[nodiscard]] inline Tap tap_of(const Footprint& footprint, int input) {
  return {footprint.row_of(input), footprint.window().width - 1 - footprint.column_of(input)};
}

/// Returns `net` as a sliding network. A network that already slides keeps its footprint. An ordinary network is placed
/// on the window `asked`, or else on a square. Throws InputError if the window does not fit the network.
[[nodiscard]] inline Network as_filter(const Network& net, std::optional<Window> asked) {
  return net.on_window(window_for(net, asked));
}

/// Returns `net` in the same form as `like`: sliding over the footprint of `like`, with its centre, if `like` slides,
/// and otherwise unrolled.
[[nodiscard]] inline Network shaped_like(const Network& net, const Network& like) {
  if (like.sliding() == nullptr) return net.unrolled();
  return {like.footprint(), *net.on_footprint(like.footprint()).sliding(), net.rank()};
}

/// Returns, for each signal, the set of delays at which the output depends on the signal. An unused signal has an empty
/// set.
[[nodiscard]] std::vector<Delays> delays_in_use(const Sliding& graph);

[[nodiscard]] Sliding without_unused_nodes(const Sliding& graph);

/// Builds a sliding graph without duplicate nodes. A comparison that differs from an existing node only by a shift of
/// whole columns reuses that node, with a delay.
class SlidingBuilder {
 public:
  explicit SlidingBuilder(Window window) : graph_{window} {}
  /// Returns the minimum and the maximum of two taps, and adds a node only if none can be reused.
  std::pair<Tap, Tap> node(Tap a, Tap b);
  [[nodiscard]] Sliding finish(Tap output) const { return without_unused_nodes({graph_.window, graph_.nodes, output}); }

 private:
  Sliding graph_;
};

/// Returns the active nodes of any network as a sliding graph, which is the form that the hardware has. An ordinary
/// network is treated as a window of one tall column.
[[nodiscard]] Sliding circuit_of(const Network& net);

/// Returns a sliding network as the same filter on another footprint, with the two centres in the same place, and with
/// the target `rank`. The new footprint must have every place that the network uses, and must reach at least as far to
/// the right.
[[nodiscard]] Network moved_to(const Network& net, const Footprint& footprint, int rank);

}  // namespace axmed
