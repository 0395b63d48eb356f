/// A user's design as gates, flattened but not optimised, so that its words are still there to be found.
#pragma once

#include "gates/design.hpp"
#include "hdl/workspace.hpp"

namespace axmed::check {

using namespace gates;

/// Runs GHDL, if it is VHDL, and Yosys.
[[nodiscard]] GateDesign elaborate(Workspace& work);

}  // namespace axmed::check
