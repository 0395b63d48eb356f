/// The cost models' formulas, for cost_of() and for the search's inner loop.
#pragma once

#include <cstdint>

#include "axmed/cost.hpp"

namespace axmed {

/// `registers` leaves out the output's own, which a circuit without a pipeline does not have.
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
