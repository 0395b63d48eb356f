/// A network as a circuit: which register of which signal each node reads. Costs and generated hardware both come from
/// this one schedule, so they cannot disagree.
#pragma once

#include <vector>

#include "axmed/network.hpp"

namespace axmed {

struct Cell {
  Tap a;
  Tap b;
  int level = 0;  ///< Nodes on the longest path from the inputs, this one included.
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

/// Each node runs as soon as its inputs are ready. A clock edge follows every `levels_per_stage` levels of nodes, and
/// the last level; with 0 the circuit is combinational. One chain of registers serves all readers of a signal, whether
/// they wait for another signal or look back along the window.
[[nodiscard]] Schedule schedule(const Network& net, int levels_per_stage = 1);

/// A part of a circuit, with several outputs that appear together. Each node must reach one of them.
[[nodiscard]] Schedule schedule(int inputs, std::span<const SlidingNode> nodes, std::span<const Tap> outputs,
                                int levels_per_stage);

}  // namespace axmed
