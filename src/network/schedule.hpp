/// A network as a circuit: which register of which signal each node reads. Costs and generated hardware both come from
/// this one schedule, so they cannot disagree.
#pragma once

#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// A sliding graph with any number of outputs, which appear together. Each node reaches one of them.
struct Graph {
  int inputs = 0;
  std::vector<SlidingNode> nodes;
  std::vector<Tap> outputs;

  [[nodiscard]] int signals() const { return inputs + 2 * static_cast<int>(nodes.size()); }
};

struct Cell {
  Tap a;
  Tap b;
  int level = 0;         ///< Nodes on the longest path from the inputs, this one included.
  int choice_delay = 0;  ///< Clocks from the comparator to the multiplexers. Only retiming makes any.
};

/// Only active nodes become cells, and the inputs of a sliding network are one column. Cell i drives signals inputs+2i
/// and inputs+2i+1 combinationally.
struct Schedule {
  int inputs = 0;
  std::vector<Cell> cells;
  std::vector<Tap> outputs;    ///< One, for a network.
  std::vector<char> used;      ///< By signal.
  std::vector<int> registers;  ///< By signal, the length of the shift register behind it.
  int latency = 0;
};

/// The clock, counted from the inputs' arrival, during which a level is computed.
[[nodiscard]] inline int clock_of_level(int level, int levels_per_stage) {
  return levels_per_stage == 0 || level == 0 ? 0 : (level - 1) / levels_per_stage;
}

/// Each node runs as soon as its inputs are ready. A clock edge follows every `levels_per_stage` levels of nodes, and
/// the last level; with 0 the circuit is combinational. One chain of registers serves all readers of a signal, whether
/// they wait for another signal or look back along the window.
[[nodiscard]] Schedule schedule(const Network& net, int levels_per_stage = 1);
[[nodiscard]] Schedule schedule(const Graph& graph, int levels_per_stage);

}  // namespace axmed
