#include "circuits/nodes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "network/retiming.hpp"

namespace axmed {

Timed build_nodes(rtl::Module& m, const Graph& graph, const std::vector<rtl::Value>& inputs, const ExportParams& params,
                  const Comparator& comparator, int first_number) {
  const Schedule plan =
      params.retime ? retimed(graph, params.pipeline, params.half_level) : schedule(graph, params.pipeline);
  std::vector<rtl::Value> signals = inputs;
  signals.resize(plan.used.size());
  const auto at = [&](Tap tap, int later = 0) { return m.delayed(signals[tap.signal], tap.delay + later); };
  for (int i = 0; i < plan.inputs; ++i) at({i, plan.registers[i]});

  std::vector<int> order(plan.cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int index) { return plan.cells[index].level; });
  int level = 0;
  for (const int index : order) {
    const Cell& cell = plan.cells[index];
    if (std::exchange(level, cell.level) != cell.level) m.section(fmt::format("Level {}", level));
    const rtl::Value first = at(cell.a);
    const rtl::Value compared = comparator.less(m, fmt::format("swap_{}", first_number + index), at(cell.b), first);
    const rtl::Value swap = m.delayed(compared, cell.choice_delay);
    const rtl::Value a = at(cell.a, cell.choice_delay);
    const rtl::Value b = at(cell.b, cell.choice_delay);
    const Signal low = plan.inputs + 2 * index;
    signals[low] = m.wire(fmt::format("min_{}", first_number + index), choose(swap, b, a));
    signals[low + 1] = m.wire(fmt::format("max_{}", first_number + index), choose(swap, a, b));
    for (const Signal made : {low, low + 1}) at({made, plan.registers[made]});
  }
  Timed result{.latency = plan.latency};
  for (const Tap output : plan.outputs) result.outputs.push_back(at(output));
  return result;
}

}  // namespace axmed
