/// Reads a user's design into gates. The design is flattened but not optimised, so that its multi-bit signals (words)
/// can still be found among the gates.
#pragma once

#include "gates/design.hpp"
#include "hdl/workspace.hpp"

namespace axmed::check {

using namespace gates;

/// Returns the gates that Yosys makes of the workspace's files. VHDL goes through GHDL's synthesis first. Throws
/// InputError if the tools cannot read the design, and Cancelled if they run out of time.
[[nodiscard]] GateDesign elaborate(Workspace& work);

}  // namespace axmed::check
