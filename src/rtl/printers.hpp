/// A circuit as text, with the modules that it uses.
#pragma once

#include "rtl/module.hpp"

namespace axmed::rtl {

/// Verilog-2005.
[[nodiscard]] std::string print_verilog(const Module& top);
/// Valid as VHDL-93 and as VHDL-2008.
[[nodiscard]] std::string print_vhdl(const Module& top);

}  // namespace axmed::rtl
