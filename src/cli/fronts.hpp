/// Printing a front, for front and for sweep.
#pragma once

#include "cli/networks.hpp"

namespace axmed::cli {

/// Without a measure, text has both fronts, and JSON the one of Q.
void print_front(const std::vector<NamedDesign>& designs, CostModel model, std::optional<FrontOf> measure, bool json);

}  // namespace axmed::cli
