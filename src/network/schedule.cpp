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
  const auto read_at = [&](Tap tap, int clock) {
    tap.delay += clock - clock_of(level[tap.signal]);
    result.used[tap.signal] = 1;
    result.registers[tap.signal] = std::max(result.registers[tap.signal], tap.delay);
    return tap;
  };

  for (const SlidingNode& node : nodes) {
    const int own = 1 + std::max(level[node.a.signal], level[node.b.signal]);
    result.cells.push_back({read_at(node.a, clock_of(own)), read_at(node.b, clock_of(own)), own});
    level.insert(level.end(), 2, own);
  }
  if (levels_per_stage > 0 && !nodes.empty()) result.latency = clock_of(std::ranges::max(level)) + 1;
  for (const Tap output : outputs) result.outputs.push_back(read_at(output, result.latency));
  return result;
}

}  // namespace axmed
