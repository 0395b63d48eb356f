/// The order in which networks are listed.
#pragma once

#include "axmed/driver.hpp"

namespace axmed {

/// Networks that do the same job come together, the cheapest first.
void sort_for_front(std::vector<NamedDesign>& designs, CostModel model, FrontOf measure);

}  // namespace axmed
