/// Prints a circuit as source text: the top module, and every module that it instantiates.
#pragma once

#include "rtl/module.hpp"

namespace axmed::rtl {

/// Returns Verilog-2005, with the top module first.
[[nodiscard]] std::string print_verilog(const Module& top);
/// Returns VHDL that is valid both as VHDL-93 and as VHDL-2008, with the top entity last.
[[nodiscard]] std::string print_vhdl(const Module& top);

}  // namespace axmed::rtl
