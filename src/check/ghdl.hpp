/// What has to be done about GHDL's synthesis.
#pragma once

#include <string>

namespace axmed::check {

/// GHDL's Verilog, with the faults of its printer mended from the same netlist as VHDL. Throws InputError for one that
/// cannot be mended, since it would make a right design look wrong.
[[nodiscard]] std::string mended_verilog(const std::string& verilog, const std::string& vhdl);

/// Whether VHDL text declares a port of this name with a signed type, which the netlist does not show.
[[nodiscard]] bool declared_signed(std::string text, std::string name);

}  // namespace axmed::check
