/// The Yosys script that turns an elaborated design into single-bit gates without choosing a value for anything that
/// the language leaves undefined.
#pragma once

#include "hdl/elaborate.hpp"

namespace axmed::check {

/// Returns the script, and writes the techmap file that the script needs to the scratch folder. `reading` is the part
/// of the script that reads the design and chooses the top.
[[nodiscard]] std::string lowering_script(const Workspace& work, const std::string& reading);

/// Reads back the gates that the script has written.
[[nodiscard]] GateDesign lowered_design(const Workspace& work);

}  // namespace axmed::check
