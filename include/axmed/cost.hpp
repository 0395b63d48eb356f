/// What a network costs as a pipelined circuit, or as software.
#pragma once

#include <cstdint>

#include "axmed/network.hpp"

namespace axmed {

/// Areas of the three parts of a circuit, in square micrometres. The defaults are 8-bit parts on FreePDK45.
struct Technology {
  double mux = 41.30;
  double comparator = 60.54;
  double reg = 63.82;
};

enum class CostModel { area, published, cas, ops };

/// For a sliding network every figure is per pixel, and the registers include those that hold the window.
struct Cost {
  int cas = 0;                 ///< Nodes that reach the output.
  int ops = 0;                 ///< Node outputs in use: the min and max instructions of a program.
  std::int64_t registers = 0;  ///< Pipeline registers, without the output's own.
  int latency = 0;             ///< Pipeline stages.
  std::int64_t published = 0;  ///< 128 cas + 64 registers, the size of the AxMED library.
  double area = 0;             ///< mux ops + comparator cas + reg (registers + 1).

  [[nodiscard]] double in(CostModel model) const;
};

/// With registers after every level of nodes.
[[nodiscard]] Cost cost_of(const Network& net, const Technology& technology = {});

/// With registers after every `pipeline` levels, or for 0 none, where export_network() places them.
[[nodiscard]] Cost pipelined_cost(const Network& net, int pipeline, const Technology& technology = {});

}  // namespace axmed
