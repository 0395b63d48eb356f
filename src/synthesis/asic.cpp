/// Standard cells: Yosys maps to the library and ABC buffers and sizes; OpenSTA gives the period and the power.
#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "synthesis/flow.hpp"

namespace axmed {
namespace {

/// The number that follows the last `label` in OpenSTA's output, after `skip` other numbers on that line.
double figure_after(std::string_view output, std::string_view label, int skip = 0) {
  const std::size_t at = output.rfind(label);
  std::string_view line = at == std::string_view::npos ? "" : output.substr(at + label.size());
  line = line.substr(0, line.find('\n'));
  for (std::size_t word = line.find_first_not_of(' '); word != std::string_view::npos;) {
    double value = 0;
    const bool number = std::from_chars(line.data() + word, line.data() + line.size(), value).ec == std::errc();
    if (number && skip-- == 0 && std::isfinite(value) && value > 0) return value;
    word = line.find_first_not_of(' ', line.find(' ', word));
  }
  tool_failed(opensta, fmt::format("gave no figure for '{}'", label.substr(label.find_first_not_of('\n'))), output);
}

}  // namespace

Netlist map_to_cells(const Scratch& scratch, const std::string& top, const CellLibrary& library) {
  scratch.put("cells.lib", library.usable);
  // ABC buffers and sizes only when it has constraints. Without, a control net would hang on one small gate.
  scratch.put("abc.constr",
              (library.driver.empty() ? "" : "set_driving_cell " + library.driver + "\n") + "set_load 0.01\n");
  scratch.put("map.ys", fmt::format(R"(read_verilog circuit.v
synth -flatten -top {}
dfflibmap -liberty cells.lib
abc -liberty cells.lib -constr abc.constr
opt_clean -purge
write_json net.json
splitnets
opt_clean -purge
write_verilog -noattr -noexpr net.v
)",
                                    top));
  scratch.run(yosys, {"-q", "-s", "map.ys"});
  return {scratch, top};
}

double area_of(const Netlist& netlist, const CellLibrary& library) {
  double area = 0;
  for (const auto& [type, count] : netlist.cells) {
    const auto found = library.areas.find(type);
    if (found == library.areas.end()) tool_failed(yosys, "could not map every cell to the library", type);
    area += count * found->second;
  }
  return std::round(area * 1e6) / 1e6;
}

Measurement measure_cells(const Scratch& scratch, const std::string& top, const CellLibrary& library, double activity) {
  require_tool(opensta);
  const Netlist netlist = map_to_cells(scratch, top, library);
  std::string script;
  for (std::size_t i = 0; i < library.files.size(); ++i) {
    scratch.put(fmt::format("timing{}.lib", i), library.files[i]);
    script += fmt::format("read_liberty timing{}.lib\n", i);
  }
  // Activity is set for all signals alike: propagated through a deep network, it comes out many times too high.
  script += fmt::format(R"(set_cmd_units -time ns
read_verilog net.v
link_design {0}
create_clock -name clk -period 1 [get_ports {1}]
foreach port [all_inputs] {{ if {{[get_full_name $port] ne "{1}"}} {{ set_input_delay 0 -clock clk $port }} }}
set_output_delay 0 -clock clk [all_outputs]
puts "Shortest period [expr {{1 - [worst_slack -max]}}]"
set_power_activity -global -activity {2:f}
report_power -digits 4
exit
)",
                        top, netlist.ports.at(0).name, activity);
  scratch.put("timing.tcl", script);
  const std::string output = scratch.run(opensta, {"-no_init", "-no_splash", "timing.tcl"});
  // It exits with 0 even after an error in its script.
  if (output.find("Error") != std::string::npos) tool_failed(opensta, "failed", output);
  return {.area = area_of(netlist, library),
          .period_ns = figure_after(output, "Shortest period"),
          .power_mw = 1000 * figure_after(output, "\nTotal", 3)};
}

}  // namespace axmed
