#include <fmt/format.h>

#include <algorithm>

#include "axmed/synthesis.hpp"
#include "cli/circuit_flags.hpp"
#include "cli/console.hpp"
#include "cli/json_output.hpp"
#include "cli/networks.hpp"
#include "cli/target_flags.hpp"
#include "cli/text_output.hpp"

namespace axmed::cli {
namespace {

double saving(double value, double first) { return first > 0 ? 1 - value / first : 0; }
std::string saving_text(double share) { return fmt::format("{:.1f}%", 100 * share); }

class Synth : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"synth", "Measure networks with Yosys, and OpenSTA or nextpnr", "axmed synth exact25.cha mom25.cha"};
  }

  void declare(Options& options) override {
    options.texts("NET", "", "The networks; savings are against the first", specs_).required();
    target_flags_.declare(options);
    options.choice("--format", "The bare datapath, or the video core (default: stream if there is a --frame)", format_,
                   Spellings<ExportFormat, 2>{{{"verilog", ExportFormat::verilog}, {"stream", ExportFormat::stream}}});
    costs_.declare(options, false);
    circuit_.declare(options);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    params_ = circuit_.params(format_.value_or(circuit_.has_frame() ? ExportFormat::stream : ExportFormat::verilog));
    for (const std::string& spec : specs_) networks_.push_back(circuit_.shaped(load_network(spec, reading_)));
    target_ = target_flags_.target();
    measure_all();
    const std::string remark = target_.device == Device::cells ? describe_cells() : describe_fpga();
    print(invocation.json ? json_of(records_) : table(rows_) + remark);
    return Exit::done;
  }

 private:
  void measure_all() {
    ProgressLine line;
    for (std::size_t i = 0; i < networks_.size(); ++i) {
      line.show(fmt::format("Synthesising {} of {}", i + 1, networks_.size()));
      try {
        figures_.push_back(synthesize(networks_[i], target_, params_));
      } catch (const SystemError& error) {
        throw SystemError(fmt::format("{}: {}", specs_[i], error.what()));
      }
      add_figures(records_.emplace_back(Record{{{"name", name_of(specs_[i])}}}), figures_[i], target_.device);
    }
  }

  std::string describe_cells() {
    // The model describes the fully pipelined datapath of nodes alone.
    const bool modelled = params_.format == ExportFormat::verilog && params_.pipeline == 1 && !params_.clock_enable &&
                          params_.arch == Architecture::nodes && !params_.retime && !params_.gate_comparators;
    const Technology technology = costs_.technology ? *costs_.technology
                                  : modelled        ? calibrate_cells(target_, params_.width)
                                                    : Technology{};
    rows_ = {{"network", "area", "saving", "model", "period ns", "power mW (estimate)", "saving"}};
    for (std::size_t i = 0; i < figures_.size(); ++i) {
      const Measurement& own = figures_[i];
      const double model = cost_of(networks_[i], technology).area;
      const double area_saving = saving(own.area, figures_[0].area);
      const double power_saving = saving(own.power_mw, figures_[0].power_mw);
      auto& fields = records_[i].fields;
      fields.insert(fields.end(), {{"area_saving", area_saving}, {"power_saving", power_saving}});
      if (modelled) fields.emplace_back("model_area", model);
      rows_.push_back({name_of(specs_[i]), fmt::format("{:.1f}", own.area), saving_text(area_saving),
                       modelled ? fmt::format("{:.1f}", model) : "-", fmt::format("{:.3f}", own.period_ns),
                       fmt::format("{:.3f}", own.power_mw), saving_text(power_saving)});
    }
    return fmt::format(
        "The model is the area cost with {}.\nPower is an estimate: at 1 GHz, with every signal switching on {:g}% of "
        "the clocks.\n",
        costs_.technology ? "--tech" : "parts measured on these cells", 100 * target_.activity);
  }

  std::string describe_fpga() {
    const bool ice40 = target_.device == Device::ice40;
    rows_ = {{"network", "LUTs", "saving", "flip-flops", "saving", "block RAMs", ice40 ? "logic cells" : "other LUTs"}};
    if (ice40) rows_[0].emplace_back("Fmax MHz");
    for (std::size_t i = 0; i < figures_.size(); ++i) {
      const Measurement& own = figures_[i];
      const double lut_saving = saving(own.luts, figures_[0].luts);
      const double flip_flop_saving = saving(own.flip_flops, figures_[0].flip_flops);
      auto& fields = records_[i].fields;
      fields.insert(fields.end(), {{"lut_saving", lut_saving}, {"flip_flop_saving", flip_flop_saving}});
      rows_.push_back({name_of(specs_[i]), fmt::to_string(own.luts), saving_text(lut_saving),
                       fmt::to_string(own.flip_flops), saving_text(flip_flop_saving), fmt::to_string(own.block_rams),
                       fmt::to_string(ice40 ? own.cells : own.other_luts)});
      if (ice40) rows_.back().push_back(fmt::format("{:.1f}", own.fmax_mhz()));
    }
    return ice40 ? "Placed and routed on an iCE40 HX8K, CT256.\n"
                 : "Yosys's counts for a 7-series FPGA, without timing. Other LUTs are inverters, shift registers and "
                   "memory.\n";
  }

  std::vector<std::string> specs_;
  TargetFlags target_flags_;
  Target target_;
  std::vector<Measurement> figures_;
  std::optional<ExportFormat> format_;
  CostFlags costs_;
  CircuitFlags circuit_;
  ReadOptions reading_;
  ExportParams params_;
  std::vector<Network> networks_;
  std::vector<Record> records_;
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace

std::unique_ptr<Command> synth_command() { return std::make_unique<Synth>(); }

}  // namespace axmed::cli
