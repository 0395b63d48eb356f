/// What has to be done about GHDL's synthesis.
#pragma once

#include "check/elaborate.hpp"

namespace axmed::check {

/// GHDL's Verilog, with the faults of its printer mended from the same netlist as VHDL. Throws InputError for one that
/// cannot be mended, since it would make a right design look wrong.
[[nodiscard]] std::string mended_verilog(const std::string& verilog, const std::string& vhdl);

/// Gives the ports the signs, ranges and indices that a netlist does not show. `dump` is what GHDL prints of the
/// elaborated entity for --dump-rti and --disp-signals-map.
void add_vhdl_types(const std::string& dump, std::vector<Port>& ports);

struct VhdlEntity {
  std::vector<std::string> generics;
  std::vector<std::pair<std::string, std::string>> ports;  ///< With their types.
};
/// The top entity, from the same dump.
[[nodiscard]] VhdlEntity vhdl_entity(const std::string& dump);

}  // namespace axmed::check
