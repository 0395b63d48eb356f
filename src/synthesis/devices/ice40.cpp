/// Measures circuits on the iCE40 HX8K FPGA. Yosys gives the cell counts, and nextpnr packs, places and routes.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "axmed/words.hpp"
#include "support/threads.hpp"
#include "synthesis/device.hpp"
#include "synthesis/netlist.hpp"

namespace axmed {
namespace {

constexpr Tool nextpnr{
    .program = "nextpnr-ice40", .package = "nextpnr-ice40", .purpose = "placing and routing for the target ice40"};
constexpr int ice40_pins = 206;
constexpr int ice40_cells = 7680;
constexpr int ice40_rams = 32;

/// Returns Verilog that puts a circuit between registers and needs only three pins. One shift register feeds the
/// circuit's inputs, and another collects its outputs. The stages of the shift registers are linked by XOR, because
/// synthesis would otherwise merge them with the circuit's registers.
std::string harness(const Netlist& netlist, const std::string& top) {
  int inputs = 0;
  int outputs = 0;
  std::vector<std::string> connections{fmt::format(".{}(clk)", netlist.ports[0].name)};
  for (const Netlist::Port& port : std::span(netlist.ports).subspan(1)) {
    int& used = port.input ? inputs : outputs;
    connections.push_back(fmt::format(".{}({}[{} +: {}])", port.name, port.input ? "given" : "made", used, port.bits));
    used += port.bits;
  }
  return fmt::format(
      "module {0}_harness(input clk, input in, output out); reg [{1}:0] given; reg [{2}:0] kept, folded; "
      "wire [{2}:0] made; {0} circuit({3}); always @(posedge clk) begin given <= given ^ {{given, in}}; "
      "kept <= made; folded <= kept ^ (folded << 1); end assign out = folded[{2}]; endmodule",
      top, inputs - 1, outputs - 1, fmt::join(connections, ", "));
}

/// Maps the Verilog files to net.json, and returns the Yosys script that it ran.
std::string map_to_ice40(const Scratch& scratch, std::string_view files, const std::string& top) {
  // A new Yosys leaves $scopeinfo notes of the modules that it flattened, which an old nextpnr mistakes for cells.
  std::string script =
      fmt::format("read_verilog {}; synth_ice40 -top {}; delete t:$scopeinfo; write_json net.json", files, top);
  scratch.run(yosys, {"-q", "-p", script});
  return script;
}

const std::vector<std::string> chip{"--hx8k", "--package", "ct256", "--json", "net.json", "--timing-allow-fail"};

/// Runs nextpnr on net.json with the further arguments `more`, and returns what `figure` reads from the report.
double reported(const Scratch& scratch, const std::vector<std::string>& more, double (*figure)(const nlohmann::json&)) {
  std::vector<std::string> arguments = chip;
  arguments.insert(arguments.end(), {"--report", "report.json"});
  arguments.insert(arguments.end(), more.begin(), more.end());
  scratch.run(nextpnr, arguments);
  try {
    return figure(nlohmann::json::parse(scratch.get("report.json")));
  } catch (const nlohmann::json::exception& error) {
    tool_failed(nextpnr, "wrote a report that is not understood", error.what());
  }
}

/// Counts the cells of the circuit alone, and then places and routes it once for each seed. The period is the median
/// over the seeds, rounded to the slower side, so that more than half of the seeds meet it.
Measurement measure_ice40(const Flow& flow, const Scratch& scratch, const Subject& subject) {
  const std::string& top = subject.top;
  const int seeds = subject.seeds;
  std::string script = map_to_ice40(scratch, "circuit.v", top);
  const Netlist netlist(scratch, top);
  Measurement figures{.luts = netlist.count({"SB_LUT4"}),
                      .flip_flops = netlist.count({"SB_DFF"}),
                      .block_rams = netlist.count({"SB_RAM"})};
  figures.cells = static_cast<int>(reported(scratch, {"--pack-only"}, [](const nlohmann::json& report) -> double {
    return report.at("utilization").at("ICESTORM_LC").at("used");
  }));
  if (figures.cells > ice40_cells || figures.block_rams > ice40_rams) {
    throw LimitError(fmt::format("the circuit needs {} logic cells and {} block RAMs, and an iCE40 HX8K has {} and {}",
                                 figures.cells, figures.block_rams, ice40_cells, ice40_rams));
  }

  // A datapath's first logic comes before any register, so that logic is timed only inside a harness. A video core,
  // whose clock is not named "clk", needs a harness only if it has more port bits than the chip has pins.
  int pins = 0;
  for (const Netlist::Port& port : netlist.ports) pins += port.bits;
  // The command strips the file's header, because placement depends even on line numbers.
  figures.command = R"sh((cd "$(mktemp -d)" && sed '1,/^$/d' > circuit.v && )sh";
  if (netlist.ports[0].name == "clk" || pins > ice40_pins) {
    scratch.put("harness.v", harness(netlist, top));
    figures.command += fmt::format("echo {} > harness.v && ", shell_word(harness(netlist, top)));
    script = map_to_ice40(scratch, "circuit.v harness.v", top + "_harness");
  }
  figures.command += fmt::format(
      "yosys -q -p {} && for seed in $(seq {}); do {} {} --seed $seed 2>&1 | grep 'Max frequency' | tail -1; done)",
      shell_word(script), seeds, nextpnr.program, fmt::join(chip, " "));
  const std::string mapped = scratch.get("net.json");
  figures.fmax_by_seed.resize(seeds);
  in_parallel(seeds, subject.threads, [&](std::size_t i) {
    const Scratch own(flow.target.interrupt);
    own.put("net.json", mapped);
    figures.fmax_by_seed[i] = reported(own, {"--seed", fmt::to_string(i + 1)}, [](const nlohmann::json& report) {
      const nlohmann::json& clocks = report.at("fmax");
      return clocks.at(clocks.empty() ? "clk" : clocks.begin().key()).at("achieved").get<double>();
    });
  });
  std::vector<double> sorted = figures.fmax_by_seed;
  std::ranges::sort(sorted);
  figures.period_ns = 1000 / sorted[(seeds - 1) / 2];
  return figures;
}

std::string ice40_remark(const Measurement& figures, const Target& /*target*/, const BuildGoal& goal,
                         std::string_view what) {
  return fmt::format(
      "Yosys and nextpnr measured{} on an iCE40 HX8K: {} logic cells, {} LUTs, {} block RAMs, and {} MHz; {} of {} "
      "seeds met {:.4g} MHz.",
      what, figures.cells, figures.luts, figures.block_rams, fmax_range(figures),
      figures.seeds_within(goal.deadline_ns()), figures.fmax_by_seed.size(), 1000 / goal.deadline_ns());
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
                                     .placer = &nextpnr,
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
