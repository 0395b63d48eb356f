#include <fmt/format.h>

#include <algorithm>

#include "axmed/synthesis.hpp"
#include "circuit_flags.hpp"
#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"
#include "target_flags.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

std::string saving_text(double share) { return fmt::format("{:.1f}%", 100 * share); }

std::string on_cells(const std::vector<Synthesized>& results, const SynthesisRequest& request) {
  std::vector<std::vector<std::string>> rows{
      {"network", "area", "saving", "model", "period ns", "power mW (estimate)", "saving"}};
  for (const Synthesized& result : results) {
    const Measurement& own = result.figures;
    rows.push_back({result.name, fmt::format("{:.1f}", own.area), saving_text(result.area_saving),
                    result.model_area ? fmt::format("{:.1f}", *result.model_area) : "-",
                    fmt::format("{:.3f}", own.period_ns), fmt::format("{:.3f}", own.power_mw),
                    saving_text(result.power_saving)});
  }
  return table(rows) + fmt::format(
                           "The model is the area cost with {}.\nPower is an estimate: at 1 GHz, with every signal "
                           "switching on {:g}% of the clocks.\n",
                           request.technology ? "--tech" : "parts measured on these cells",
                           100 * request.target.activity);
}

std::string on_fpga(const std::vector<Synthesized>& results) {
  const bool ice40 = results.front().device == Device::ice40;
  std::vector<std::vector<std::string>> rows{
      {"network", "LUTs", "saving", "flip-flops", "saving", "block RAMs", ice40 ? "logic cells" : "other LUTs"}};
  if (ice40) rows[0].emplace_back("Fmax MHz");
  for (const Synthesized& result : results) {
    const Measurement& own = result.figures;
    rows.push_back({result.name, fmt::to_string(own.luts), saving_text(result.lut_saving),
                    fmt::to_string(own.flip_flops), saving_text(result.flip_flop_saving),
                    fmt::to_string(own.block_rams), fmt::to_string(ice40 ? own.cells : own.other_luts)});
    if (ice40) rows.back().push_back(fmax_range(own));
  }
  return table(rows) + (ice40 ? fmt::format("Placed and routed on an iCE40 HX8K, CT256, with {} seeds.\n",
                                            results[0].figures.fmax_by_seed.size())
                              : "Yosys's counts for a 7-series FPGA, without timing. Other LUTs are inverters, shift "
                                "registers and memory.\n");
}

class Synth : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"synth", "Measure networks with Yosys, and OpenSTA or nextpnr", "axmed synth exact25.cha mom25.cha"};
  }

  void declare(Options& options) override {
    options.texts("NET", "", "The networks; savings are against the first", specs_).required();
    target_.declare(options);
    options.choice("--format", "The bare datapath, or the video core (default: stream if there is a --frame)", format_,
                   Spellings<ExportFormat>{{"verilog", ExportFormat::verilog}, {"stream", ExportFormat::stream}});
    declare_pricing(options, pricing_, false, false);
    circuit_.declare(options);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    SynthesisRequest request{.circuit = circuit_.params(
                                 format_.value_or(circuit_.has_frame() ? ExportFormat::stream : ExportFormat::verilog)),
                             .technology = pricing_.technology};
    for (const std::string& spec : specs_)
      request.networks.emplace_back(spec, circuit_.shaped(load(spec, reading_).network));
    request.target = target_.target();
    const std::vector<Synthesized> results = with_progress(request);
    print(invocation.json                          ? to_json(results)
          : request.target.device == Device::cells ? on_cells(results, request)
                                                   : on_fpga(results));
    return Exit::done;
  }

 private:
  static std::vector<Synthesized> with_progress(SynthesisRequest request) {
    ProgressLine line;
    request.on_progress = [&](std::size_t done) {
      line.show(fmt::format("Synthesising {} of {}", done + 1, request.networks.size()));
    };
    return run_synthesis(request);
  }

  std::vector<std::string> specs_;
  TargetFlags target_;
  std::optional<ExportFormat> format_;
  Pricing pricing_;
  CircuitFlags circuit_;
  ReadOptions reading_;
};

}  // namespace

std::unique_ptr<Command> synth_command() { return std::make_unique<Synth>(); }

}  // namespace axmed::cli
