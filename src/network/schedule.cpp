/// Implements as-soon-as-possible (ASAP) scheduling, in one pass over the nodes.
#include "network/schedule.hpp"

#include <algorithm>

#include "network/sliding.hpp"

namespace axmed {

Schedule schedule(const Network& net, int levels_per_stage) {
  Sliding graph = circuit_of(net);
  return schedule({graph.window.height, std::move(graph.nodes), {graph.output}}, levels_per_stage);
}

Schedule schedule(const Graph& graph, int levels_per_stage) {
  const auto& [inputs, nodes, outputs] = graph;
  const std::size_t signals = graph.signals();
  Schedule result{.inputs = inputs, .used = std::vector<char>(signals), .registers = std::vector<int>(signals)};
  std::vector<int> level(result.inputs);

  const auto clock_of = [&](int of) { return clock_of_level(of, levels_per_stage); };
  // Records that `tap` is read in the cycle `clock`. The tap's delay grows by the cycles that have passed since the
  // signal was computed, and the signal's shift register is lengthened to reach that delay.
  const auto read_at = [&](Tap tap, int clock) {
    tap.delay += clock - clock_of(level[tap.signal]);
    result.used[tap.signal] = 1;
    result.registers[tap.signal] = std::max(result.registers[tap.signal], tap.delay);
    return tap;
  };

  for (const SlidingNode& node : nodes) {
    const int node_level = 1 + std::max(level[node.a.signal], level[node.b.signal]);
    result.cells.push_back({read_at(node.a, clock_of(node_level)), read_at(node.b, clock_of(node_level)), node_level});
    level.insert(level.end(), 2, node_level);
  }
  if (levels_per_stage > 0 && !nodes.empty()) result.latency = clock_of(std::ranges::max(level)) + 1;
  for (const Tap output : outputs) result.outputs.push_back(read_at(output, result.latency));
  return result;
}

}  // namespace axmed
