/// The formulas of the cost models, shared by cost_of() and the search's inner loop.
#pragma once

#include <cstdint>

#include "axmed/cost.hpp"

namespace axmed {

/// Returns the cost of a circuit with `cas` active nodes, `ops` used node outputs and `registers` registers.
/// `registers` leaves out the output register. The area model adds that register, unless `pipeline` is 0: a circuit
/// without a pipeline has no output register.
[[nodiscard]] inline double price(CostModel model, int cas, int ops, std::int64_t registers, const Technology& areas,
                                  int pipeline) {
  switch (model) {
    case CostModel::published:
      return 128.0 * cas + 64.0 * static_cast<double>(registers);
    case CostModel::cas:
      return cas;
    case CostModel::ops:
      return ops;
    case CostModel::area:
      break;
  }
  return areas.mux * ops + areas.comparator * cas + areas.reg * static_cast<double>(registers + (pipeline > 0 ? 1 : 0));
}

}  // namespace axmed
