/// Proves a netlist of standard cells from its text, against the text of the HDL.
#pragma once

#include "synthesis/device.hpp"

namespace axmed {

/// Returns whether `netlist` is proved equal to `subject.verilog`; see proof/equivalence.hpp. If it is not, the
/// target's `on_note` is told why.
[[nodiscard]] bool prove_netlist(const Flow& flow, const Subject& subject, const std::string& netlist);

}  // namespace axmed
