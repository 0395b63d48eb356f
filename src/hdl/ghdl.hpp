/// What has to be done about GHDL's synthesis.
#pragma once

#include "hdl/elaborate.hpp"

namespace axmed::check {

/// GHDL's Verilog, with the faults of its printer mended from the same netlist as VHDL. Throws InputError for one that
/// cannot be mended, since it would make a right design look wrong.
[[nodiscard]] std::string mended_verilog(const std::string& verilog, const std::string& vhdl);

/// GHDL's Verilog, in which a value that does not fit its VHDL range is unknown and no longer cut short, and in which
/// lines have their places in the VHDL. `netlist` gives what GHDL prints for --out=raw.
[[nodiscard]] std::string with_range_guards(const std::string& verilog, const Workspace& work,
                                            const std::function<std::string()>& netlist);

/// Gives the ports the signs, ranges and indices that a netlist does not show. `dump` is what GHDL prints of the
/// elaborated entity for --dump-rti and --disp-signals-map.
void add_vhdl_types(const std::string& dump, std::vector<Port>& ports);

struct VhdlEntity {
  std::vector<std::string> generics;
  std::vector<std::pair<std::string, std::string>> ports;  ///< With their types.
};
/// The top entity, from the same dump.
[[nodiscard]] VhdlEntity vhdl_entity(const std::string& dump);

/// The architecture of an entity that comes last in GHDL's list of `units`, which is the one that VHDL binds.
[[nodiscard]] std::string last_architecture(const std::string& units, const std::string& entity);

}  // namespace axmed::check
