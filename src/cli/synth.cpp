#include <fmt/format.h>

#include <algorithm>

#include "axmed/synthesis.hpp"
#include "cli/circuit_flags.hpp"
#include "cli/console.hpp"
#include "cli/json_output.hpp"
#include "cli/networks.hpp"
#include "cli/text_output.hpp"

namespace axmed::cli {
namespace {

std::filesystem::path default_liberty() {
  std::filesystem::path path = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
  if (std::error_code error; std::filesystem::exists(path, error)) return path;
  throw SystemError("the default Liberty file is missing; install the package qflow-tech-osu018, or give --liberty");
}

double saving(double value, double first) { return first > 0 ? 1 - value / first : 0; }
std::string percent(double share) { return fmt::format("{:.1f}%", 100 * share); }

class Synth : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"synth", "Measure networks with Yosys, and OpenSTA or nextpnr", "axmed synth exact25.cha mom25.cha"};
  }

  void declare(Options& options) override {
    options.texts("NET", "", "The networks; savings are against the first", specs_).required();
    options.text("--liberty", "FILE", "The standard cells (default: osu018, from qflow-tech-osu018)", liberty_)
        .excludes(options.choice("--target", "Place and route on an iCE40 HX8K", ice40_,
                                 Spellings<bool, 1>{{{"ice40", true}}}));
    options.choice("--format", "The bare datapath, or the video core (default: stream if there is a --frame)", format_,
                   Spellings<ExportFormat, 2>{{{"verilog", ExportFormat::verilog}, {"stream", ExportFormat::stream}}});
    options.parsed("--activity", "SHARE", "For the power: how often each signal switches (default: 20% of clocks)",
                   activity_, parse_share);
    costs_.declare(options, false);
    circuit_.declare(options);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    params_ = circuit_.params(format_.value_or(circuit_.has_frame() ? ExportFormat::stream : ExportFormat::verilog));
    for (const std::string& spec : specs_) networks_.push_back(circuit_.shaped(load_network(spec, reading_)));
    const std::string remark = ice40_ ? measure_ice40() : measure_asic();
    print(invocation.json ? json_of(records_) : table(rows_) + remark);
    return Exit::done;
  }

 private:
  template <class Measure>
  auto measure_all(Measure measure) const {
    ProgressLine line;
    std::vector<decltype(measure(networks_[0]))> figures;
    for (std::size_t i = 0; i < networks_.size(); ++i) {
      line.show(fmt::format("Synthesising {} of {}", i + 1, networks_.size()));
      try {
        figures.push_back(measure(networks_[i]));
      } catch (const SystemError& error) {
        throw SystemError(fmt::format("{}: {}", specs_[i], error.what()));
      }
    }
    return figures;
  }

  std::string measure_asic() {
    const std::filesystem::path liberty = liberty_ ? std::filesystem::path(*liberty_) : default_liberty();
    const auto figures =
        measure_all([&](const Network& net) { return synthesize_asic(net, liberty, params_, activity_); });
    // The model describes the fully pipelined datapath alone.
    const bool modelled = params_.format == ExportFormat::verilog && params_.pipeline == 1 && !params_.clock_enable;
    const Technology technology = costs_.technology ? *costs_.technology
                                  : modelled        ? calibrate(liberty, params_.width)
                                                    : Technology{};
    rows_ = {{"network", "area", "saving", "model", "period ns", "power mW (estimate)", "saving"}};
    for (std::size_t i = 0; i < figures.size(); ++i) {
      const auto [area, period, power] = figures[i];
      const double model = cost_of(networks_[i], technology).area;
      records_.push_back({{{"name", name_of(specs_[i])},
                           {"area", area},
                           {"power_mw", power},
                           {"period_ns", period},
                           {"area_saving", saving(area, figures[0].area)},
                           {"power_saving", saving(power, figures[0].power_mw)},
                           {"power_is_estimate", true}}});
      if (modelled) records_.back().fields.emplace_back("model_area", model);
      rows_.push_back({name_of(specs_[i]), fmt::format("{:.1f}", area), percent(saving(area, figures[0].area)),
                       modelled ? fmt::format("{:.1f}", model) : "-", fmt::format("{:.3f}", period),
                       fmt::format("{:.3f}", power), percent(saving(power, figures[0].power_mw))});
    }
    return fmt::format(
        "The model is the area cost with {}.\nPower is an estimate: at 1 GHz, with every signal switching on {:g}% of "
        "the clocks.\n",
        costs_.technology ? "--tech" : "parts measured on these cells", 100 * activity_);
  }

  std::string measure_ice40() {
    const auto figures = measure_all([&](const Network& net) { return synthesize_ice40(net, params_); });
    rows_ = {{"network", "LUTs", "saving", "flip-flops", "saving", "block RAMs", "Fmax MHz"}};
    for (std::size_t i = 0; i < figures.size(); ++i) {
      const auto [luts, flip_flops, rams, fmax] = figures[i];
      records_.push_back({{{"name", name_of(specs_[i])},
                           {"luts", std::int64_t{luts}},
                           {"flip_flops", std::int64_t{flip_flops}},
                           {"block_rams", std::int64_t{rams}},
                           {"fmax_mhz", fmax},
                           {"lut_saving", saving(luts, figures[0].luts)},
                           {"flip_flop_saving", saving(flip_flops, figures[0].flip_flops)}}});
      rows_.push_back({name_of(specs_[i]), fmt::to_string(luts), percent(saving(luts, figures[0].luts)),
                       fmt::to_string(flip_flops), percent(saving(flip_flops, figures[0].flip_flops)),
                       fmt::to_string(rams), fmt::format("{:.1f}", fmax)});
    }
    return "Placed and routed on an iCE40 HX8K, CT256.\n";
  }

  std::vector<std::string> specs_;
  std::optional<std::string> liberty_;
  double activity_ = default_activity;
  bool ice40_ = false;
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
