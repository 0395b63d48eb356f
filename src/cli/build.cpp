/// `axmed build`: writes the circuit with the least area or energy that meets a clock, and prints the candidates.
#include <fmt/format.h>

#include "circuit_files.hpp"
#include "codegen/unit.hpp"
#include "command.hpp"
#include "console.hpp"
#include "json_output.hpp"
#include "network/threshold.hpp"
#include "support/files.hpp"
#include "synthesis/device.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

/// With less slack than this, a circuit that has not been placed is likely to miss its clock once it is.
constexpr double advised_slack = 0.1;

/// Returns the candidate's architecture, followed by the flags that select its variant.
std::string label_of(const BuiltCircuit& built) {
  std::string label = fmt::format("{} --pipeline {}", spelling(built.circuit.arch),
                                  built.circuit.pipeline == 0 ? "none" : fmt::to_string(built.circuit.pipeline));
  for (const std::string& flag : built.flags()) label += " " + flag;
  return label;
}

/// Returns the table of synthesised candidates. If one was chosen, the text goes on with its guarantees and, if error
/// was allowed, its saving against the best exact circuit. `files` names the files that were written.
std::string outcome_of(const BuildResult& result, const Invocation& given, const std::string& files) {
  const DeviceInfo& device = info_of(result.device);
  const bool placed = !result.candidates[0].figures.fmax_by_seed.empty();
  std::vector<std::vector<std::string>> rows{{"  --arch", "network", "Q", "latency",
                                              std::string(device.build_model->size_name),
                                              placed ? "Fmax MHz" : "period ns", "clock"}};
  const bool metered = result.candidates[0].figures.energy_pj > 0;
  if (placed || metered) rows[0].insert(rows[0].end() - 1, placed ? "seeds that met it" : "pJ a result");
  for (std::size_t i = 0; i < result.candidates.size(); ++i) {
    const BuiltCircuit& built = result.candidates[i];
    const bool has_network = !info_of(built.circuit.arch).needs_exact;
    rows.push_back(
        {(i == result.chosen ? "* " : "  ") + label_of(built),
         !built.source.empty() ? name_of(built.source)
         : has_network         ? "textbook"
                               : "-",
         built.quality.exact() && !built.circuit.keep_bits ? "exact" : fmt::format("{:.4g}", built.quality.q),
         fmt::to_string(built.latency), fmt::format("{:.0f}", device.build_model->size(built.figures)),
         placed ? fmax_range(built.figures) : fmt::format("{:.3f}", built.figures.period_ns),
         built.meets_clock ? "met" : "missed"});
    if (metered) rows.back().insert(rows.back().end() - 1, fmt::format("{:.2f}", built.figures.total_energy_pj()));
    if (placed)
      rows.back().insert(rows.back().end() - 1,
                         fmt::format("{} of {}", built.seeds_met, built.figures.fmax_by_seed.size()));
  }
  const auto caveat = device.build_model->caveat;
  std::string text = table(rows) + fmt::format("Synthesised {} of {} candidates.{}\n", result.candidates.size(),
                                               result.considered, caveat == nullptr ? "" : " " + caveat(given.device));
  if (metered) text += energy_note(given.device) + "\n";
  if (!result.chosen) return text;
  const BuiltCircuit& chosen = result.candidates[*result.chosen];
  text += fmt::format("\nWrote {}: {}, as {}.\n{}.\n", files, result.exported.name, label_of(chosen),
                      proof_note(result.exported, given));
  text += netlist_note(chosen.figures);
  const ExportParams& circuit = chosen.circuit;
  const bool switches = circuit.threshold || circuit.runtime_threshold || circuit.replacement;
  if (chosen.network.inputs() < given.shape().value_or(Footprint()).size())
    text += fmt::format("To store fewer lines, it reads only a {}.\n", name_of(chosen.network.footprint()));
  if (circuit.replacement) text += rule_of(circuit.replacement).substr(1) + "\n";
  if (circuit.threshold || circuit.runtime_threshold) {
    text += fmt::format(
        "It keeps the centre, unless its filter's output differs from that by more than {}.\n",
        !circuit.runtime_threshold ? fmt::format("{:.0f}", circuit.threshold.value_or(0))
        : circuit.threshold
            ? fmt::format("the port threshold, which {} {:.0f}",
                          given.circuit.selection.switching.threshold ? "the figures take to be" : "was best at",
                          *circuit.threshold)
            : "the port threshold");
  }
  if (const std::optional<int> kept = circuit.keep_bits) {
    text += fmt::format("{} keeps the top {} bits, so its output is within {:g} of its network's.\n",
                        switches ? "That filter" : "It", *kept, Precision{*kept}.max_error(circuit.width));
  }
  const std::optional<int> k = chosen.quality.exact() ? std::nullopt : clamp_of(chosen.network, chosen.quality);
  text += (switches || circuit.keep_bits ? "Of the network: " : "") +
          (k ? clamp_guarantee(*k) : guarantee(chosen.quality)) + "\n";
  if (result.scores)
    text += text_of(*result.scores, given.quality.reference, chosen.quality, switches || circuit.keep_bits);
  if (chosen.figures.memory_bits > 0) text += memory_note(chosen.figures) + "\n";
  if (chosen.figures.block_rams > 0)
    text += fmt::format("Its line memory takes {} block RAMs.\n", chosen.figures.block_rams);
  text += fmt::format(
      "Its slack is {:.3g} ns, or {} of the clock period.{}\n", chosen.slack * given.building.goal.period_ns,
      percent(chosen.slack),
      chosen.slack < advised_slack && !placed ? " Layout often takes 6 to 13%, so consider --margin 10%." : "");
  if (chosen.figures.clock_gates > 0)
    text += fmt::format(
        "Its figures are with {} gates on its clock, for the enables in the HDL; --netlist writes that form.\n",
        chosen.figures.clock_gates);
  if (placed) {
    text += fmt::format("The clock was met with {} of {} seeds, which reached {} MHz.", chosen.seeds_met,
                        chosen.figures.fmax_by_seed.size(), fmax_range(chosen.figures));
    text +=
        result.measure_again.empty()
            ? " That is of the same circuit in Verilog; build it as a .v file for a command that measures it again.\n"
            : " To measure it again:\n  " + result.measure_again + "\n";
  }
  if (!given.limits.max_q && !given.limits.max_distance && !given.building.max_error && !result.scores) return text;
  if (!result.best_exact) return text + "No exact circuit meets this clock.\n";
  if (result.chosen == result.best_exact) return text + "Allowing error saved nothing: an exact circuit does best.\n";
  const double exact = result.candidates[*result.best_exact].size;
  return text + fmt::format("Allowing error {} {:.1f}% against the best exact circuit at this clock ({}).{}\n",
                            result.saving() < 0 ? "cost" : "saved", 100 * std::abs(result.saving().value_or(0)),
                            given.building.goal.minimize == Minimize::energy
                                ? fmt::format("{:.2f} pJ", exact)
                                : fmt::format("{} {:.0f}", device.build_model->size_name, exact),
                            given.circuit.is_core && !device.standard_cells ? std::string("\n") + logic_only : "");
}

Exit on_build(Invocation& given) {
  const OutputFolder folder(given.files.bundle);
  prepare_files(given);
  Request::Named networks;
  for (const options::Value& source : given.from) networks.emplace_back(source.text, given.load(source.text).network);
  catch_interrupts();
  const BuildResult result = given.build(networks);
  const std::string files = result.chosen ? write_files(result.exported, given) : "";
  if (given.output == "-") yield_standard_output();
  print(given.json ? json_with(result.chosen ? file_fields(given) : Fields(), to_json(result))
                   : outcome_of(result, given, files));
  if (result.chosen && !result.reached)
    note("no circuit safely reaches that PSNR, so the one that was written is the nearest");
  if (result.chosen) return result.reached ? Exit::done : Exit::no;
  const BuiltCircuit& fastest = result.candidates[result.fastest];
  note(fmt::format(
      "nothing meets a period of {:.4g} ns, so nothing was written; the fastest is {}, at {:.4g} ns ({:.1f} MHz){}",
      given.building.goal.deadline_ns(), label_of(fastest), fastest.figures.period_ns, fastest.figures.fmax_mhz(),
      fastest.figures.fmax_by_seed.empty() ? ". " + info_of(result.device).build_model->caveat(given.device)
                                           : fmt::format(", and {} of its {} seeds met the clock", fastest.seeds_met,
                                                         fastest.figures.fmax_by_seed.size())));
  return Exit::no;
}

}  // namespace

extern const Command build_command{
    options::build, "build", "Write the smallest or the coolest circuit that meets a clock, whatever its architecture",
    "axmed build --inputs 5 --width 6 --clock 400MHz -o median5.v", on_build};

}  // namespace axmed::cli
