/// Runs Yosys and nextpnr for a Chip, and words the results.
#include "synthesis/chip.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "axmed/words.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

/// Returns Verilog that puts a circuit between registers and needs only three pins. One shift register feeds the
/// circuit's inputs, and another collects its outputs. The stages of the shift registers are linked by XOR, because
/// synthesis would otherwise merge them with the circuit's registers.
std::string harness(const Netlist& netlist, const std::string& top) {
  int inputs = 0;
  int outputs = 0;
  std::vector<std::string> connections{fmt::format(".{}(clk)", netlist.ports[0].name)};
  for (const Netlist::Port& port : std::span(netlist.ports).subspan(1)) {
    int& used = port.input ? inputs : outputs;
    // The port of a memory within another module has a dot in its name, and so needs an escaped identifier.
    const std::string name = port.name.find('.') == std::string::npos ? port.name : "\\" + port.name + " ";
    connections.push_back(fmt::format(".{}({}[{} +: {}])", name, port.input ? "given" : "made", used, port.bits));
    used += port.bits;
  }
  return fmt::format(
      "module {0}_harness(input clk, input in, output out); reg [{1}:0] given; reg [{2}:0] kept, folded; "
      "wire [{2}:0] made; {0} circuit({3}); always @(posedge clk) begin given <= given ^ {{given, in}}; "
      "kept <= made; folded <= kept ^ (folded << 1); end assign out = folded[{2}]; endmodule",
      top, inputs - 1, outputs - 1, fmt::join(connections, ", "));
}

/// Returns the Yosys script that maps the module `top` to net.json, after the commands `reading`.
std::string mapping_script(const Chip& chip, std::string_view reading, const std::string& top) {
  // A new Yosys leaves $scopeinfo notes of the modules that it flattened, which an old nextpnr mistakes for cells.
  return fmt::format("{}; {} -top {}; delete t:$scopeinfo; write_json net.json", reading, chip.synthesis, top);
}

const std::vector<std::string> usual_arguments{"--json", "net.json", "--timing-allow-fail"};

}  // namespace

Netlist Chip::map(const Scratch& scratch, const std::string& top) const {
  scratch.run(yosys, {"-q", "-p", mapping_script(*this, "read_verilog circuit.v", top)});
  return {scratch, top};
}

double Chip::reported(const Scratch& scratch, const std::vector<std::string>& more,
                      double (*figure)(const nlohmann::json&)) const {
  std::vector<std::string> all{"--report", "report.json"};
  for (const auto* some : {&arguments, &usual_arguments, &more}) all.insert(all.end(), some->begin(), some->end());
  scratch.run(placer, all);
  try {
    return figure(nlohmann::json::parse(scratch.get("report.json")));
  } catch (const nlohmann::json::exception& error) {
    tool_failed(placer, "wrote a report that is not understood", error.what());
  }
}

void Chip::route(const Scratch& scratch, const Subject& subject, const Netlist& netlist, int cells_needed,
                 Measurement& figures) const {
  if (cells_needed > cells || figures.block_rams > block_rams) {
    throw LimitError(fmt::format("the circuit needs {} logic cells and {} block RAMs, and {} has {} and {}",
                                 cells_needed, figures.block_rams, title, cells, block_rams));
  }
  const std::string& top = subject.top();
  const int seeds = subject.seeds;
  std::string script = mapping_script(*this, "read_verilog circuit.v", top);
  // The command strips the file's header, because placement depends even on line numbers.
  figures.command = R"sh((cd "$(mktemp -d)" && sed '1,/^$/d' > circuit.v && )sh";
  // Logic that comes before the first register is timed only inside a harness. An AXI4-Stream core, whose clock is not
  // named "clk", needs a harness only if it has more port bits than the chip has pins.
  int port_bits = 0;
  for (const Netlist::Port& port : netlist.ports) port_bits += port.bits;
  const bool cuts_rams = figures.block_rams > 0 && !routes_rams;
  if (netlist.ports[0].name == "clk" || port_bits > pins || cuts_rams) {
    const std::string cut = "read_verilog circuit.v; prep -flatten -top " + top +
                            "; expose -evert -sep _ t:$mem_v2; delete -output w:*_RD_CLK w:*_WR_CLK";
    if (cuts_rams) scratch.run(yosys, {"-q", "-p", cut + "; write_json net.json"});
    const std::string around = harness(cuts_rams ? Netlist(scratch, top) : netlist, top);
    scratch.put("harness.v", around);
    figures.command += fmt::format("echo {} > harness.v && ", shell_word(around));
    script = mapping_script(*this, cuts_rams ? cut + "; read_verilog harness.v" : "read_verilog circuit.v harness.v",
                            top + "_harness");
    scratch.run(yosys, {"-q", "-p", script});
  }
  // A newer nextpnr can give up on a small design while it looks for the last free global buffer.
  const std::string limit = "--placer-heap-cell-placement-timeout";
  std::vector<std::string> patient;
  if (scratch.attempt(placer, {"--help"}, {}).output.find(limit) != std::string::npos) patient.push_back(limit + "=0");
  figures.command += fmt::format(
      "yosys -q -p {} && for seed in $(seq {}); do {} {} {} --seed $seed {} 2>&1 | grep 'Max frequency' | tail -1; "
      "done)",
      shell_word(script), seeds, placer.program, fmt::join(arguments, " "), fmt::join(usual_arguments, " "),
      fmt::join(patient, ""));
  const std::string mapped = scratch.get("net.json");
  figures.fmax_by_seed.resize(seeds);
  in_parallel(seeds, subject.threads, [&](std::size_t i) {
    const Scratch own(scratch.interrupt());
    own.put("net.json", mapped);
    std::vector<std::string> more = patient;
    more.insert(more.end(), {"--seed", fmt::to_string(i + 1)});
    figures.fmax_by_seed[i] = reported(own, more, [](const nlohmann::json& report) {
      const nlohmann::json& clocks = report.at("fmax");
      return clocks.at(clocks.empty() ? "clk" : clocks.begin().key()).at("achieved").get<double>();
    });
  });
  std::vector<double> sorted = figures.fmax_by_seed;
  std::ranges::sort(sorted);
  figures.period_ns = 1000 / sorted[(seeds - 1) / 2];
  figures.period_is_estimate = cuts_rams;
}

std::string routing_remark(const Measurement& figures, const BuildGoal& goal) {
  return fmt::format("{} MHz; {} of {} seeds met {:.4g} MHz.", fmax_range(figures),
                     figures.seeds_within(goal.deadline_ns()), figures.fmax_by_seed.size(), 1000 / goal.deadline_ns());
}

Measurement measure_chip(const Flow& flow, const Scratch& scratch, const Subject& subject) {
  const Chip& chip = *flow.device.chip;
  const Netlist netlist = chip.map(scratch, subject.top());
  Measurement figures = chip.count(netlist);
  if (chip.is_routed()) {
    chip.route(scratch, subject, netlist, std::max(figures.luts + figures.other_luts, figures.flip_flops), figures);
  } else {
    figures.period_ns = estimated_period(scratch, subject.top(), chip.delays.value());
    figures.period_is_estimate = true;
  }
  return figures;
}

std::string chip_caveat(const Target& target) {
  const Chip& chip = *info_of(target.device).chip;
  const std::string rams =
      chip.routes_rams ? "" : " The period of a core leaves out the delay of its block RAM, and so is an estimate.";
  if (chip.is_routed()) return fmt::format("Periods are after placing and routing on {}.{}", chip.title, rams);
  return fmt::format("Periods are estimates, from the levels of logic, because {} is not installed.{}",
                     chip.placer.program, rams);
}

std::string chip_remark(const Measurement& figures, const Target& target, const BuildGoal& goal,
                        std::string_view what) {
  return fmt::format(
      "Yosys mapped{} for {}: {} LUTs, {} more for carry chains and memory, {} flip-flops, {} block RAMs, and {} {}",
      what, info_of(target.device).chip->title, figures.luts, figures.other_luts, figures.flip_flops,
      figures.block_rams,
      figures.fmax_by_seed.empty() ? fmt::format("a period of {:.3g} ns.", figures.period_ns)
                                   : routing_remark(figures, goal),
      chip_caveat(target));
}

nlohmann::ordered_json chip_json(const Measurement& figures) {
  nlohmann::ordered_json json = fpga_json(figures, {{"other_luts", figures.other_luts},
                                                    {"period_ns", figures.period_ns},
                                                    {"period_is_estimate", figures.period_is_estimate},
                                                    {"fmax_mhz", figures.fmax_mhz()}});
  if (!figures.fmax_by_seed.empty()) json["fmax_by_seed"] = figures.fmax_by_seed;
  return json;
}

Line chip_line(const Synthesized& result) {
  const Measurement& own = result.figures;
  return fpga_line(result, {{"other LUTs", fmt::to_string(own.other_luts)},
                            {own.period_is_estimate ? "Fmax MHz (estimate)" : "Fmax MHz",
                             own.fmax_by_seed.empty() ? fmt::format("{:.1f}", own.fmax_mhz()) : fmax_range(own)}});
}

std::string chip_footnote(const Target& target, const Pricing& /*pricing*/) {
  return "Yosys's counts. Other LUTs are carry chains and memory.\n" + chip_caveat(target);
}

}  // namespace axmed
