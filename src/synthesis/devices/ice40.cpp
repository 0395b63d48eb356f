/// Measures circuits on the iCE40 HX8K FPGA. Yosys gives the cell counts, and nextpnr packs, places and routes.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "synthesis/chip.hpp"

namespace axmed {
namespace {

const Chip ice40_chip{.title = "an iCE40 HX8K",
                      .placer = {.program = "nextpnr-ice40",
                                 .package = "nextpnr-ice40",
                                 .purpose = "placing and routing for the target ice40"},
                      .arguments = {"--hx8k", "--package", "ct256"},
                      .synthesis = "synth_ice40",
                      .pins = 206,
                      .cells = 7680,
                      .block_rams = 32,
                      .count = [](const Netlist& netlist) {
                        return Measurement{.luts = netlist.count({"SB_LUT4"}),
                                           .flip_flops = netlist.count({"SB_DFF"}),
                                           .block_rams = netlist.count({"SB_RAM"})};
                      }};

/// A logic cell of the iCE40 holds a flip-flop only behind its own LUT. So the size is counted after packing.
Measurement measure_ice40(const Flow& /*flow*/, const Scratch& scratch, const Subject& subject) {
  const Netlist netlist = ice40_chip.map(scratch, subject.top());
  Measurement figures = ice40_chip.count(netlist);
  figures.cells =
      static_cast<int>(ice40_chip.reported(scratch, {"--pack-only"}, [](const nlohmann::json& report) -> double {
        return report.at("utilization").at("ICESTORM_LC").at("used");
      }));
  ice40_chip.route(scratch, subject, netlist, figures.cells, figures);
  return figures;
}

std::string ice40_remark(const Measurement& figures, const Target& /*target*/, const BuildGoal& goal,
                         std::string_view what) {
  return fmt::format("Yosys and nextpnr measured{} on an iCE40 HX8K: {} logic cells, {} LUTs, {} block RAMs, and {}",
                     what, figures.cells, figures.luts, figures.block_rams, routing_remark(figures, goal));
}

nlohmann::ordered_json ice40_json(const Measurement& figures) {
  return fpga_json(
      figures, {{"cells", figures.cells}, {"fmax_mhz", figures.fmax_mhz()}, {"fmax_by_seed", figures.fmax_by_seed}});
}

Line ice40_line(const Synthesized& result) {
  return fpga_line(result,
                   {{"logic cells", fmt::to_string(result.figures.cells)}, {"Fmax MHz", fmax_range(result.figures)}});
}

constexpr BuildModel on_ice40{// In logic cells and ns. Block RAM is the same for all candidates, and so counts nothing.
                              .parts = {.gate = {.size = 0.38, .delay = 0.3},
                                        .exclusive_or = {.size = 0.45, .delay = 0.45},
                                        .multiplexer = {.size = 0.9, .delay = 0.9},
                                        .comparator = {.size = 1.6, .delay = 0.7},
                                        .flip_flop = {.size = 1.0, .delay = 1.5},
                                        .shared_cell = 1.0,
                                        .doubling_width = 0.6,
                                        .doubling_load = 0.2},
                              .most_runs = 10,
                              .size_name = "logic cells",
                              .size = [](const Measurement& figures) -> double { return figures.cells; },
                              .remark = ice40_remark};

}  // namespace

extern const DeviceInfo ice40_device{.name = "ice40",
                                     .summary = "an iCE40 HX8K",
                                     .chip = &ice40_chip,
                                     .measure = measure_ice40,
                                     .build_model = &on_ice40,
                                     .json = ice40_json,
                                     .line = ice40_line,
                                     .footnote = [](const Target& /*target*/, const Pricing& /*pricing*/) {
                                       return fmt::format("Placed and routed on an iCE40 HX8K, CT256, with {} seeds.",
                                                          all_seeds);
                                     }};

FpgaFigures synthesize_ice40(const Network& net, const ExportParams& circuit) {
  const Measurement figures = synthesize(net, {.device = Device::ice40}, circuit);
  return {figures.luts, figures.flip_flops, figures.block_rams, figures.fmax_mhz()};
}

}  // namespace axmed
