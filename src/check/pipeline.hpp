/// The check of a design that somebody else wrote, and that is a pipeline from its values to its result.
#pragma once

#include "hdl/elaborate.hpp"

namespace axmed::check {

/// Without a `source`, only the gates are checked. Throws as find_roles does.
[[nodiscard]] CheckResult check_pipeline(GateDesign design, const CheckParams& params,
                                         const HardwareInterface& interface, const Workspace* source);

}  // namespace axmed::check
