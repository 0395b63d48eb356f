/// Standard cells: Yosys maps to a Liberty file and gives the area; OpenSTA gives the period and the power.
#include <fmt/core.h>

#include "axmed/synthesis.hpp"
#include "formats/files.hpp"
#include "synthesis/flow.hpp"

namespace axmed {
namespace {

constexpr Tool opensta{"sta", "opensta"};

void put_liberty(const Workshop& shop, const std::filesystem::path& liberty) {
  std::string text = read_file(liberty, std::size_t{2} << 30);
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  shop.put("cells.lib", text);
}

/// Leaves the mapped circuit in net.v.
double mapped_area(const Workshop& shop, const std::string& verilog) {
  shop.put("circuit.v", verilog);
  shop.put("map.ys", R"(read_verilog circuit.v
synth -flatten -top top
dfflibmap -liberty cells.lib
abc -liberty cells.lib
opt_clean -purge
stat -liberty cells.lib
splitnets
opt_clean -purge
write_verilog -noattr -noexpr net.v
)");
  const std::string output = shop.run(yosys, {"-s", "map.ys"});
  // Cells that the library has no match for would be left out of the sum.
  if (const std::size_t unknown = output.find("Area for cell type"); unknown != std::string::npos) {
    tool_failed(yosys, "could not map every cell to the library",
                output.substr(unknown, output.find('\n', unknown) - unknown));
  }
  return required_figure(yosys, output, "Chip area for module");
}

}  // namespace

AsicFigures synthesize_asic(const Network& net, const std::filesystem::path& liberty, const ExportParams& circuit,
                            double activity) {
  if (!(activity >= 0 && activity <= 1)) throw InputError("the activity is a share of the clocks, from 0 to 1");
  const std::string verilog = top_verilog(net, circuit);
  const Workshop shop({yosys, opensta});
  put_liberty(shop, liberty);
  AsicFigures figures{.area = mapped_area(shop, verilog)};

  // Activity is set for all signals alike: propagated through a deep network, it comes out many times too high.
  shop.put("timing.tcl", fmt::format(R"(read_liberty cells.lib
set_cmd_units -time ns
read_verilog net.v
link_design top
create_clock -name clk -period 1 [get_ports {}]
set_input_delay 0 -clock clk [get_ports {}]
set_output_delay 0 -clock clk [all_outputs]
puts "Shortest period [expr {{1 - [worst_slack -max]}}]"
set_power_activity -global -activity {:f}
report_power -digits 4
exit
)",
                                     circuit.format == ExportFormat::stream ? "aclk" : "clk",
                                     circuit.format == ExportFormat::stream ? "s_axis_t*" : "in_data*", activity));
  const std::string output = shop.run(opensta, {"-no_init", "-no_splash", "timing.tcl"});
  // It exits with 0 even after an error in its script.
  if (output.find("Error") != std::string::npos) tool_failed(opensta, "failed", output);
  figures.period_ns = required_figure(opensta, output, "Shortest period");
  figures.power_mw = 1000 * required_figure(opensta, output, "\nTotal", 3);
  return figures;
}

Technology calibrate(const std::filesystem::path& liberty, int width) {
  if (width < 1 || width > 4096) throw InputError(fmt::format("the width must be from 1 to 4096 bits, not {}", width));
  const Workshop shop({yosys});
  put_liberty(shop, liberty);
  const auto area = [&](std::string_view output, std::string_view body) {
    return mapped_area(
        shop, fmt::format(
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
  const double whole = mapped_area(shop, top_verilog(sample, {.width = width}));
  areas.comparator = (whole - areas.mux * parts.ops - areas.reg * static_cast<double>(parts.registers + 1)) / parts.cas;
  if (areas.comparator <= 0) areas.comparator = area("", "assign y = a < b;");
  return areas;
}

}  // namespace axmed
