/// The schedule of a network as a pipelined circuit, which says from which register of which signal each node reads.
/// Costs and generated hardware both come from this one schedule, so they cannot disagree.
#pragma once

#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// A sliding graph with any number of outputs, which all appear in the same clock cycle. Every node must contribute to
/// at least one output.
struct Graph {
  int inputs = 0;
  std::vector<SlidingNode> nodes;
  std::vector<Tap> outputs;

  [[nodiscard]] int signals() const { return inputs + 2 * static_cast<int>(nodes.size()); }
};

/// A node in the circuit. The delay of each tap is a position in the signal's shift register, and includes both the
/// delay along the window and the pipeline's delay. A delay of 0 reads the signal directly.
struct Cell {
  Tap a;
  Tap b;
  int level = 0;         ///< The number of nodes on the longest path from the inputs, this node included.
  int choice_delay = 0;  ///< Clock cycles from the comparator to the multiplexers; nonzero only after retiming.
};

/// A pipelined circuit. Only active nodes become cells, and the inputs of a sliding network are the rows of one column.
/// Cell i drives the signals inputs+2i and inputs+2i+1 combinationally.
struct Schedule {
  int inputs = 0;
  std::vector<Cell> cells;
  std::vector<Tap> outputs;    ///< The schedule of a Network has exactly one output.
  std::vector<char> used;      ///< For each signal, whether a cell or an output reads it.
  std::vector<int> registers;  ///< For each signal, the length of the shift register that it feeds.
  int latency = 0;             ///< Clock cycles from the inputs to the outputs.
};

/// Returns the clock cycle in which a level of nodes is computed. The inputs, which are level 0, arrive in cycle 0.
[[nodiscard]] inline int clock_of_level(int level, int levels_per_stage) {
  return levels_per_stage == 0 || level == 0 ? 0 : (level - 1) / levels_per_stage;
}

/// Schedules each node as soon as its sources are ready. Registers follow every `levels_per_stage` levels of nodes, and
/// also the last level; if `levels_per_stage` is 0, there are no pipeline registers. One shift register serves all
/// readers of a signal, whether a reader waits for its other source or looks back along the window.
[[nodiscard]] Schedule schedule(const Network& net, int levels_per_stage = 1);
[[nodiscard]] Schedule schedule(const Graph& graph, int levels_per_stage);

}  // namespace axmed
