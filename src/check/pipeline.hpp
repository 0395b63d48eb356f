/// The check of a design that somebody else wrote, and that is a pipeline from its values to its result.
#pragma once

#include "hdl/elaborate.hpp"

namespace axmed::check {

/// Checks that the design always outputs the target rank. If `source` is not null, the source is also simulated and
/// compared with the gates. Throws what find_roles() throws.
[[nodiscard]] CheckResult check_pipeline(GateDesign design, const CheckParams& params,
                                         const HardwareInterface& interface, const Workspace* source);

}  // namespace axmed::check
