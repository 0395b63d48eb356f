/// The `nodes` architecture: a comparator on whole words for each node, and a multiplexer for each output in use.
#pragma once

#include "circuits/comparator.hpp"
#include "network/schedule.hpp"

namespace axmed {

/// The graph's outputs, which appear together `latency` enabled clocks after its inputs.
struct Timed {
  std::vector<rtl::Value> outputs;
  int latency = 0;
};

/// Pipelines the graph as `params` asks, and names its nodes from `first_number` on.
/// Data registers have no reset, which would cost area and is not needed.
[[nodiscard]] Timed build_nodes(rtl::Module& m, const Graph& graph, const std::vector<rtl::Value>& inputs,
                                const ExportParams& params, const Comparator& comparator, int first_number = 0);

}  // namespace axmed
