/// The iCE40 HX8K: Yosys gives the cell counts, and nextpnr the clock rate after placing and routing.
#include <fmt/core.h>

#include <sstream>

#include "axmed/synthesis.hpp"
#include "network/schedule.hpp"
#include "synthesis/flow.hpp"

namespace axmed {
namespace {

constexpr Tool nextpnr{"nextpnr-ice40", "nextpnr-ice40"};

/// A bare datapath has more inputs than the chip has pins, so for timing it is fed from a shift register. The stages
/// are linked by XOR, or synthesis would merge them with the datapath's own registers.
std::string harness(int inputs, const ExportParams& circuit) {
  return fmt::format(R"(module harness(input clk, input control, input [{0}-1:0] in, output reg [{0}:0] out);
  reg [{1}*{0}-1:0] values;
  reg [2:0] controls;
  wire [{0}-1:0] result;
  wire valid{2};
  top datapath(.clk(clk), {3}{4}.in_data(values), .out_data(result));
  always @(posedge clk) begin
    values <= values ^ {{values, in}};
    controls <= {{controls, control}};
    out <= {{valid, result}};
  end
endmodule
)",
                     circuit.width, inputs, circuit.valid ? "" : " = 0",
                     circuit.clock_enable ? ".ce(controls[0]), " : "",
                     circuit.valid ? ".rst(controls[1]), .in_valid(controls[2]), .out_valid(valid), " : "");
}

/// The cells in Yosys's last table whose type starts with `prefix`.
int count_cells(const std::string& output, std::string_view prefix) {
  std::istringstream table(output.substr(output.rfind("Number of cells")));
  int total = 0;
  for (std::string word; table >> word;) {
    if (int count = 0; word.starts_with(prefix) && table >> count) total += count;
  }
  return total;
}

}  // namespace

FpgaFigures synthesize_ice40(const Network& net, const ExportParams& circuit) {
  const std::string verilog = top_verilog(net, circuit);
  const Workshop shop({yosys, nextpnr});
  shop.put("circuit.v", verilog);
  const std::string output = shop.run(yosys, {"-p", "read_verilog circuit.v; synth_ice40 -top top -json net.json"});
  static_cast<void>(required_figure(yosys, output, "Number of cells:"));
  FpgaFigures figures{count_cells(output, "SB_LUT4"), count_cells(output, "SB_DFF"), count_cells(output, "SB_RAM")};

  if (circuit.format == ExportFormat::verilog) {
    shop.put("harness.v", harness(schedule(net).inputs, circuit));
    shop.run(yosys, {"-p", "read_verilog circuit.v harness.v; synth_ice40 -top harness -json net.json"});
  }
  const std::string routed =
      shop.run(nextpnr, {"--hx8k", "--package", "ct256", "--json", "net.json", "--seed", "1", "--timing-allow-fail"});
  figures.fmax_mhz = required_figure(nextpnr, routed, "Max frequency for clock");
  return figures;
}

}  // namespace axmed
