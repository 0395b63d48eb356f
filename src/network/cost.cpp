/// Computes a network's cost by scheduling the network as a circuit, counting the nodes and registers of that schedule,
/// and applying the formulas of pricing.hpp.
#include "axmed/cost.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "network/pricing.hpp"
#include "network/schedule.hpp"

namespace axmed {

double Cost::in(CostModel model) const {
  switch (model) {
    case CostModel::area:
      return area;
    case CostModel::published:
      return static_cast<double>(published);
    case CostModel::cas:
      return cas;
    case CostModel::ops:
      return ops;
  }
  throw InputError("unknown cost model");
}

Cost cost_of(const Network& net, const Technology& technology) { return pipelined_cost(net, 1, technology); }

Cost pipelined_cost(const Network& net, int pipeline, const Technology& technology) {
  if (pipeline < 0) throw InputError("the levels between registers cannot be negative");
  const Schedule circuit = schedule(net, pipeline);
  Cost cost;
  cost.cas = static_cast<int>(circuit.cells.size());
  cost.ops = static_cast<int>(std::count(circuit.used.begin() + circuit.inputs, circuit.used.end(), 1));
  cost.registers = std::accumulate(circuit.registers.begin(), circuit.registers.end(), std::int64_t{0});
  // Cost::registers leaves out the output register.
  if (circuit.latency > 0) --cost.registers;
  cost.latency = circuit.latency;
  const auto in = [&](CostModel model) {
    return price(model, cost.cas, cost.ops, cost.registers, technology, pipeline);
  };
  cost.published = std::llround(in(CostModel::published));
  // The area is rounded to six decimals, so that a network still meets an area limit copied from its printed area.
  cost.area = std::round(in(CostModel::area)*1e6) / 1e6;
  return cost;
}

}  // namespace axmed
