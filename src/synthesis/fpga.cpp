/// FPGAs: Yosys gives the cell counts. For the iCE40 HX8K, nextpnr packs, places and routes.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "axmed/words.hpp"
#include "support/threads.hpp"
#include "synthesis/flow.hpp"

namespace axmed {
namespace {

constexpr int ice40_pins = 206;
constexpr int ice40_cells = 7680;
constexpr int ice40_rams = 32;

/// Puts a circuit between registers, and on few pins. The stages of its shift registers are linked by XOR, or synthesis
/// would merge them with the circuit's own registers.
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

/// Returns its script.
std::string map_to_ice40(const Scratch& scratch, std::string_view files, const std::string& top) {
  // A new Yosys leaves notes of what it flattened, which an old nextpnr takes for cells.
  std::string script =
      fmt::format("read_verilog {}; synth_ice40 -top {}; delete t:$scopeinfo; write_json net.json", files, top);
  scratch.run(yosys, {"-q", "-p", script});
  return script;
}

const std::vector<std::string> chip{"--hx8k", "--package", "ct256", "--json", "net.json", "--timing-allow-fail"};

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

}  // namespace

Measurement measure_ice40(const Scratch& scratch, const std::string& top, int seeds, int threads) {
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

  // A datapath's first logic comes before any register, so only a harness shows its time. A core can stand alone.
  int pins = 0;
  for (const Netlist::Port& port : netlist.ports) pins += port.bits;
  figures.command =
      R"sh((cd "$(mktemp -d)" && sed '1,/^$/d' > circuit.v && )sh";  // Placement depends even on line numbers.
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
  in_parallel(seeds, threads, [&](std::size_t i) {
    const Scratch own(scratch.interrupt());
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

Measurement measure_xilinx(const Scratch& scratch, const std::string& top) {
  scratch.run(yosys, {"-q", "-p",
                      fmt::format("read_verilog circuit.v; synth_xilinx -flatten -top {}; write_json net.json", top)});
  const Netlist netlist(scratch, top);
  return {.luts = netlist.count({"LUT"}),
          .flip_flops = netlist.count({"FD"}),
          .block_rams = netlist.count({"RAMB"}),
          .other_luts = netlist.count({"INV", "SRL", "RAM32X1S", "RAM64X1S"}) +
                        2 * netlist.count({"RAM32X1D", "RAM64X1D", "RAM128X1S"}) +
                        4 * netlist.count({"RAM32M", "RAM64M", "RAM128X1D", "RAM256X1S"})};
}

}  // namespace axmed
