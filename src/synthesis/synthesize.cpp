/// Measuring a network's circuit, and the parts of the area model.
#include <fmt/core.h>

#include "synthesis/flow.hpp"

namespace axmed {
namespace {

std::string top_verilog(const Network& net, ExportParams circuit) {
  if (circuit.format != ExportFormat::verilog && circuit.format != ExportFormat::stream) {
    throw InputError("synthesis takes the verilog or the stream format");
  }
  if (circuit.format == ExportFormat::verilog && cost_of(net).cas == 0) {
    throw InputError("the network has no nodes, so there is nothing to synthesise");
  }
  circuit.name = "top";
  circuit.command.clear();
  return export_network(net, circuit);
}

}  // namespace

Measurement synthesize(const Network& net, const Target& target, const ExportParams& circuit) {
  const std::string verilog = top_verilog(net, circuit);
  return Flow(target).measure(verilog, "top");
}

AsicFigures synthesize_asic(const Network& net, const std::filesystem::path& liberty, const ExportParams& circuit,
                            double activity) {
  const Measurement figures = synthesize(net, {.liberty = {liberty}, .activity = activity}, circuit);
  return {figures.area, figures.period_ns, figures.power_mw};
}

FpgaFigures synthesize_ice40(const Network& net, const ExportParams& circuit) {
  const Measurement figures = synthesize(net, {.device = Device::ice40}, circuit);
  return {figures.luts, figures.flip_flops, figures.block_rams, figures.fmax_mhz()};
}

Technology calibrate(const std::filesystem::path& liberty, int width) {
  return calibrate_cells({.liberty = {liberty}}, width);
}

Technology calibrate_cells(const Target& target, int width) {
  if (width < 1 || width > 4096) throw InputError(fmt::format("the width must be from 1 to 4096 bits, not {}", width));
  if (target.device != Device::cells) throw InputError("only standard cells have areas to calibrate");
  const Flow flow(target);
  const auto area = [&](std::string_view output, std::string_view body) {
    return flow.area(
        fmt::format(
            "module top(input clk, input s, input [{0}:0] a, input [{0}:0] b, output {1} y);\n  {2}\nendmodule\n",
            width - 1, output, body),
        "top");
  };
  const std::string word = fmt::format("[{}:0]", width - 1);
  Technology areas{.mux = area(word, "assign y = s ? a : b;"),
                   .reg = area("reg " + word, "always @(posedge clk) y <= a;")};

  // Alone, a comparator is mapped for speed, and can come out half as large again as it does between registers and
  // multiplexers. So it is measured as what the other parts leave of a small network's area.
  const Network sample = generate_exact(9);
  const Cost parts = cost_of(sample);
  const double whole = flow.area(top_verilog(sample, {.width = width}), "top");
  areas.comparator = (whole - areas.mux * parts.ops - areas.reg * static_cast<double>(parts.registers + 1)) / parts.cas;
  if (areas.comparator <= 0) areas.comparator = area("", "assign y = a < b;");
  return areas;
}

}  // namespace axmed
