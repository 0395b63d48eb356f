/// Corrects and completes the output of GHDL's synthesis: printing faults, range checks, and the types of ports.
#pragma once

#include "hdl/elaborate.hpp"

namespace axmed::check {

/// Returns GHDL's `verilog` with the faults of GHDL's Verilog printer mended. `vhdl` is the same netlist printed as
/// VHDL. Throws InputError for a fault that cannot be mended, since the fault would make a right design look wrong.
[[nodiscard]] std::string mended_verilog(const std::string& verilog, const std::string& vhdl);

/// Returns GHDL's `verilog`, changed so that a value with too many bits for its VHDL range becomes unknown instead of
/// being truncated. `line directives are added that point to the VHDL source. `netlist` returns what GHDL prints for
/// --out=raw, and is called only if needed.
[[nodiscard]] std::string with_range_guards(const std::string& verilog, const Workspace& work,
                                            const std::function<std::string()>& netlist);

/// Gives the ports the signs, ranges and indices that a netlist does not show. `dump` is what GHDL prints of the
/// elaborated entity for --dump-rti and --disp-signals-map.
void add_vhdl_types(const std::string& dump, std::vector<Port>& ports);

struct VhdlEntity {
  std::vector<std::string> generics;
  std::vector<std::pair<std::string, std::string>> ports;  ///< Each port's name and type.
};
/// Returns the top entity's generics and ports, from the dump that add_vhdl_types() takes.
[[nodiscard]] VhdlEntity vhdl_entity(const std::string& dump);

/// The architecture of an entity that comes last in GHDL's list of `units`, which is the one that VHDL binds.
[[nodiscard]] std::string last_architecture(const std::string& units, const std::string& entity);

}  // namespace axmed::check
