#include <fmt/format.h>

#include <algorithm>

#include "axmed/synthesis.hpp"
#include "circuit_flags.hpp"
#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"
#include "synthesis/device.hpp"
#include "target_flags.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

std::string text_of(const std::vector<Synthesized>& results, const SynthesisRequest& request) {
  const DeviceInfo& device = info_of(request.target.device);
  std::vector<std::vector<std::string>> rows{{"network"}};
  for (const auto& column : device.line(results.front())) rows[0].push_back(column.first);
  for (const Synthesized& result : results) {
    rows.push_back({result.name});
    for (const auto& column : device.line(result)) rows.back().push_back(column.second);
  }
  return table(rows) + device.footnote(request) + "\n";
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
    print(invocation.json ? to_json(results) : text_of(results, request));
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
