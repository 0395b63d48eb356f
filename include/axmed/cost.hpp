/// Models of what a network costs as a pipelined circuit, or as software.
#pragma once

#include <cstdint>

#include "axmed/network.hpp"

namespace axmed {

/// The areas of a multiplexer, a comparator and a register for one value, in square micrometres. The defaults are for
/// 8-bit values on FreePDK45.
struct Technology {
  double mux = 41.30;
  double comparator = 60.54;
  double reg = 63.82;
};

/// Selects the member of Cost that has the same name.
enum class CostModel { area, published, cas, ops };

/// A network's cost in each model. For a sliding network every figure is per pixel, and the registers include those
/// that hold the window.
struct Cost {
  int cas = 0;                 ///< The compare-and-swap nodes that the output depends on.
  int ops = 0;                 ///< The node outputs that are used, which are a program's min and max instructions.
  std::int64_t registers = 0;  ///< The pipeline registers, of one value each, without the output register.
  int latency = 0;             ///< The pipeline stages, which is the latency in clock cycles.
  std::int64_t published = 0;  ///< 128 * cas + 64 * registers, the measure of size in the AxMED library.
  /// mux * ops + comparator * cas + reg * (registers + 1), with the areas of the Technology. The 1 is the output
  /// register, and is left out for a circuit without a pipeline.
  double area = 0;

  /// Returns the figure that `model` selects.
  [[nodiscard]] double in(CostModel model) const;
};

/// Returns the cost with registers after every level of nodes.
[[nodiscard]] Cost cost_of(const Network& net, const Technology& technology = {});

/// Returns the cost with registers after every `pipeline` levels of nodes, where export_network() places them. If
/// `pipeline` is 0, there are no pipeline registers.
[[nodiscard]] Cost pipelined_cost(const Network& net, int pipeline, const Technology& technology = {});

}  // namespace axmed
