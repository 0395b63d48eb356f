/// Standard cells: Yosys maps to the library and ABC buffers and sizes; OpenSTA gives the period and the power.
#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "synthesis/device.hpp"
#include "synthesis/netlist.hpp"

namespace axmed {
namespace {

constexpr Tool opensta{"sta", "opensta"};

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

Measurement measure_cells(const Run& run) {
  const auto& [flow, scratch, top, seeds, threads] = run;
  const CellLibrary& library = flow.library;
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
                        top, netlist.ports.at(0).name, flow.target.activity);
  scratch.put("timing.tcl", script);
  const std::string output = scratch.run(opensta, {"-no_init", "-no_splash", "timing.tcl"});
  // It exits with 0 even after an error in its script.
  if (output.find("Error") != std::string::npos) tool_failed(opensta, "failed", output);
  return {.area = area_of(netlist, library),
          .period_ns = figure_after(output, "Shortest period"),
          .power_mw = 1000 * figure_after(output, "\nTotal", 3)};
}

std::string cells_remark(const BuiltCircuit& built, const BuildParams& params, std::string_view what) {
  std::vector<std::string> files;
  for (const std::filesystem::path& path : params.target.liberty) files.push_back(path.filename().string());
  if (files.empty()) files.emplace_back("osu018");
  return fmt::format(
      "Yosys and OpenSTA measured{} on {}: area {:.1f}, period {:.3f} ns without wires or delays at the ports.", what,
      fmt::join(files, ", "), built.figures.area, built.figures.period_ns);
}

nlohmann::ordered_json cells_json(const Measurement& figures) {
  return {{"area", figures.area},
          {"power_mw", figures.power_mw},
          {"period_ns", figures.period_ns},
          {"power_is_estimate", true}};
}

Line cells_line(const Synthesized& result) {
  const Measurement& own = result.figures;
  return {{"area", fmt::format("{:.1f}", own.area)},
          {"saving", percent(result.area_saving)},
          {"model", result.model_area ? fmt::format("{:.1f}", *result.model_area) : "-"},
          {"period ns", fmt::format("{:.3f}", own.period_ns)},
          {"power mW (estimate)", fmt::format("{:.3f}", own.power_mw)},
          {"saving", percent(result.power_saving)}};
}

std::string cells_footnote(const SynthesisRequest& request) {
  return fmt::format(
      "The model is the area cost with {}.\nPower is an estimate: at 1 GHz, with every signal switching on {:g}% of "
      "the clocks.",
      request.technology ? "--tech" : "parts measured on these cells", 100 * request.target.activity);
}

constexpr Contested on_cells{// In square micrometres and ns, on a 45 nm library.
                             .parts = {.gate = {.size = 2.0, .delay = 0.033},
                                       .exclusive_or = {.size = 4.5, .delay = 0.055},
                                       .multiplexer = {.size = 4.3, .delay = 0.06},
                                       .comparator = {.size = 8.6, .delay = 0.1},
                                       .flip_flop = {.size = 8.0, .delay = 0.17},
                                       .enable = 5,
                                       .memory_bit = 16,
                                       .doubling_width = 0.045,
                                       .doubling_load = 0.022,
                                       .from_input = 0.1},
                             .most_runs = 16,
                             .size_name = "area",
                             .size = [](const Measurement& figures) { return figures.area; },
                             .remark = cells_remark};

}  // namespace

extern const DeviceInfo cells_device{.name = "cells",
                                     .summary = "standard cells, by default osu018",
                                     .options = "liberty dont_use",
                                     .standard_cells = true,
                                     .measure = measure_cells,
                                     .contested = &on_cells,
                                     .json = cells_json,
                                     .line = cells_line,
                                     .footnote = cells_footnote};

AsicFigures synthesize_asic(const Network& net, const std::filesystem::path& liberty, const ExportParams& circuit,
                            double activity) {
  const Measurement figures = synthesize(net, {.liberty = {liberty}, .activity = activity}, circuit);
  return {figures.area, figures.period_ns, figures.power_mw};
}

Technology calibrate(const std::filesystem::path& liberty, int width) {
  return calibrate_cells({.liberty = {liberty}}, width);
}

Technology calibrate_cells(const Target& target, int width) {
  if (width < 1 || width > 4096) throw InputError(fmt::format("the width must be from 1 to 4096 bits, not {}", width));
  if (!info_of(target.device).standard_cells) throw InputError("only standard cells have areas to calibrate");
  const Flow flow(target);
  const auto mapped = [&](const std::string& verilog) {
    const Scratch scratch(target.interrupt);
    scratch.put("circuit.v", verilog);
    return area_of(map_to_cells(scratch, "top", flow.library), flow.library);
  };
  const auto area = [&](std::string_view output, std::string_view body) {
    return mapped(fmt::format(
        "module top(input clk, input s, input [{0}:0] a, input [{0}:0] b, output {1} y);\n  {2}\nendmodule\n",
        width - 1, output, body));
  };
  const std::string word = fmt::format("[{}:0]", width - 1);
  Technology areas{.mux = area(word, "assign y = s ? a : b;"),
                   .reg = area("reg " + word, "always @(posedge clk) y <= a;")};

  // Alone, a comparator is mapped for speed, and can come out half as large again as it does between registers and
  // multiplexers. So it is measured as what the other parts leave of a small network's area.
  const Network sample = generate_exact(9);
  const Cost parts = cost_of(sample);
  const double whole = mapped(export_network(sample, {.name = "top", .width = width}));
  areas.comparator = (whole - areas.mux * parts.ops - areas.reg * static_cast<double>(parts.registers + 1)) / parts.cas;
  if (areas.comparator <= 0) areas.comparator = area("", "assign y = a < b;");
  return areas;
}

}  // namespace axmed
