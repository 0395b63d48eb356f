/// The order in which networks are listed, and from which a Pareto front is read off.
#pragma once

#include "axmed/driver.hpp"

namespace axmed {

/// Sorts the designs so that networks with the same inputs, window and rank are adjacent. Within such a group, the
/// order is by cost in `model`, then by the error that `measure` names, then by Q, and then by area.
void sort_for_front(std::vector<NamedDesign>& designs, CostModel model, FrontOf measure);

}  // namespace axmed
