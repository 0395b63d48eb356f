#include "axmed/build.hpp"

#include <fmt/format.h>

#include "circuit_files.hpp"
#include "circuit_flags.hpp"
#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"
#include "synthesis/device.hpp"
#include "target_flags.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

std::string label_of(const BuiltCircuit& built) {
  std::string label = fmt::format("{} --pipeline {}", spelling(built.circuit.arch),
                                  built.circuit.pipeline == 0 ? "none" : fmt::to_string(built.circuit.pipeline));
  for (const std::string& flag : built.flags()) label += " " + flag;
  return label;
}

class Build : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"build", "Write the smallest circuit that meets a clock, whatever its architecture",
            "axmed build --inputs 5 --width 6 --clock 400MHz -o median5.v"};
  }

  void declare(Options& options) override {
    options.output("-o,--output", "The circuit, as .v or .vhd", output_).required();
    options.integer("--inputs", "N", "The number of inputs", params_.inputs, 1, max_inputs)
        .excludes(options.window("A window, of which a column comes each clock", params_.window));
    options.parsed("--clock", "F|T", "The clock to meet, as in 148.5MHz or 1.1ns", params_.period_ns, period_ns_of)
        .required();
    options.integer("--rank", "R", "The rank, from 1, the smallest (default: the median)", params_.rank, 1, max_inputs);
    options.parsed("--max-q", "Q", "Allow this mean squared rank error (default: no error)", params_.max_q,
                   parse_amount);
    options.integer("--max-distance", "D", "Allow errors of up to D ranks", params_.max_distance, 0, max_inputs);
    options.repeated("--from", "NET", "Also consider this network, such as one from design", from_);
    target_.declare(options);
    options.text("--name", "NAME", "The module or entity (default: the output's name, or median_N)", name_);
    bench_.declare(options);
    options.flag("--exhaustive", "Synthesise every candidate, not only those that could win", params_.exhaustive);
    options.integer("--threads", "T", "Syntheses at a time (default: one for every core)", params_.threads, 1, 1024);
    circuit_.declare_interface(options);
  }

  Exit run(const Invocation& invocation) override {
    if (params_.inputs == 0 && !params_.window) throw InputError("give --inputs N or --window WxH");
    if (name_ && name_->empty()) throw InputError("--name: the name is empty");
    params_.circuit = circuit_.params(format());
    params_.circuit.name = name_.value_or(export_name_for(output_, params_.circuit.format));
    params_.circuit.command = invocation.command_line;
    if (output_ != "-") params_.file = output_;
    params_.testbench = bench_.path().has_value();
    bench_.prepare(params_.circuit, {output_}, invocation);
    for (const std::string& spec : from_) params_.networks.emplace_back(spec, load(spec).network);
    params_.target = target_.target();

    const BuildResult result = with_progress();
    if (result.chosen) bench_.write(result.exported, output_);
    if (output_ == "-") yield_standard_output();
    print(invocation.json ? json_with(result.chosen ? Fields{{"file", output_}} : Fields(), to_json(result))
                          : text_of(result));
    if (result.chosen) return Exit::done;
    const BuiltCircuit& fastest = result.candidates[result.fastest];
    note(fmt::format(
        "nothing meets a period of {:.4g} ns, so nothing was written; the fastest is {}, at {:.4g} ns ({:.1f} MHz){}",
        params_.period_ns, label_of(fastest), fastest.figures.period_ns, fastest.figures.fmax_mhz(),
        on_cells() ? ""
                   : fmt::format(", and {} of its {} seeds met the clock", fastest.seeds_met,
                                 fastest.figures.fmax_by_seed.size())));
    return Exit::no;
  }

 private:
  [[nodiscard]] bool on_cells() const { return params_.target.device == Device::cells; }

  [[nodiscard]] ExportFormat format() const {
    const std::optional<ExportFormat> named = export_format_for(output_);
    if (named == ExportFormat::vhdl) return circuit_.has_frame() ? ExportFormat::stream_vhdl : ExportFormat::vhdl;
    if (named != ExportFormat::verilog && std::filesystem::path(output_).has_extension())
      throw InputError(fmt::format("{}: the extension picks the language; use .v or .vhd", output_));
    return circuit_.has_frame() ? ExportFormat::stream : ExportFormat::verilog;
  }

  [[nodiscard]] BuildResult with_progress() const {
    ProgressLine line;
    line.show("Ranking the candidates");
    BuildParams params = params_;
    params.on_progress = [&](int done, int left) {
      line.show(fmt::format("Synthesising: {} done, {} more could win  (Ctrl-C stops)", done, left));
    };
    return build(params);
  }

  [[nodiscard]] std::string text_of(const BuildResult& result) const {
    std::vector<std::vector<std::string>> rows{{"  --arch", "network", "Q", "latency",
                                                on_cells() ? "area" : "logic cells",
                                                on_cells() ? "period ns" : "Fmax MHz", "clock"}};
    if (!on_cells()) rows[0].insert(rows[0].end() - 1, "seeds that met it");
    for (std::size_t i = 0; i < result.candidates.size(); ++i) {
      const BuiltCircuit& built = result.candidates[i];
      const bool has_network =
          built.circuit.arch == Architecture::nodes || built.circuit.arch == Architecture::bitplane;
      rows.push_back({(i == result.chosen ? "* " : "  ") + label_of(built),
                      !built.source.empty() ? name_of(built.source)
                      : has_network         ? "textbook"
                                            : "-",
                      built.quality.exact() ? "exact" : fmt::format("{:.4g}", built.quality.q),
                      fmt::to_string(built.latency), fmt::format("{:.0f}", built.size),
                      on_cells() ? fmt::format("{:.3f}", built.figures.period_ns) : fmax_range(built.figures),
                      built.meets_clock ? "met" : "missed"});
      if (!on_cells())
        rows.back().insert(rows.back().end() - 1,
                           fmt::format("{} of {}", built.seeds_met, built.figures.fmax_by_seed.size()));
    }
    std::string text = table(rows) + fmt::format("Synthesised {} of {} candidates.{}\n", result.candidates.size(),
                                                 result.considered, on_cells() ? " Periods ignore wires." : "");
    if (!result.chosen) return text;
    const BuiltCircuit& chosen = result.candidates[*result.chosen];
    text += fmt::format("\nWrote {}{}: {}, as {}.\n{}\n", output_, bench_.path() ? " and " + *bench_.path() : "",
                        result.exported.name, label_of(chosen), guarantee(chosen.quality));
    if (!on_cells()) {
      text += fmt::format("The clock was met with {} of {} seeds, which reached {} MHz.", chosen.seeds_met,
                          chosen.figures.fmax_by_seed.size(), fmax_range(chosen.figures));
      text +=
          result.measure_again.empty()
              ? " That is of the same circuit in Verilog; build it as a .v file for a command that measures it again.\n"
              : " To measure it again:\n  " + result.measure_again + "\n";
    }
    if (!params_.max_q && !params_.max_distance) return text;
    if (!result.best_exact) return text + "No exact circuit meets this clock.\n";
    if (chosen.quality.exact()) return text + "Allowing error saved nothing: an exact circuit is the smallest.\n";
    return text + fmt::format("Allowing error saved {:.1f}% against the best exact circuit at this clock ({:.0f}).\n",
                              100 * result.saving().value_or(0), result.candidates[*result.best_exact].size);
  }

  BuildParams params_;
  std::vector<std::string> from_;
  std::string output_;
  std::optional<std::string> name_;
  TargetFlags target_;
  BenchFlags bench_;
  CircuitFlags circuit_;
};

}  // namespace

std::unique_ptr<Command> build_command() { return std::make_unique<Build>(); }

}  // namespace axmed::cli
