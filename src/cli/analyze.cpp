#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

class Analyze : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"analyze", "Prove how far and how often a network errs",
            "echo '[[0,1],[1,2],[0,1]]' | axmed analyze - --expect-exact"};
  }

  void declare(Options& options) override {
    options.text("NET", "", "A file, - for standard input, or catalog:NAME", spec_).required();
    options.choice("--engine", "How to count (default: auto); only sample is an estimate", params_.engine);
    options.flag("--expect-exact", "Exit with 1 unless the network is exact", expect_exact_);
    options.one("--memory", "MIB", "The memory budget (default: 2048)", [this](const std::string& given) {
      params_.memory_bytes = static_cast<std::size_t>(parse_integer(given, 1, 1 << 24)) << 20;
    });
    options.parsed("--time", "SECONDS", "Give up after this long", params_.seconds, parse_amount);
    options.parsed("--samples", "N", "Orderings for the sample engine (default: 1e6)", params_.samples, parse_count);
    options.parsed("--seed", "S", "The seed of the sample (default: 1)", params_.seed, parse_count);
    declare_pricing(options, pricing_, false);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    const ReadResult read = load(spec_, reading_);
    const Network& net = read.network;
    const Design design{net, analysis_of(net), pricing_.goal().cost_of(net)};
    print(invocation.json
              ? json_with({{"assumptions", with_flags(read.assumptions)}, {"conditions", read.conditions()}},
                          to_json(design))
              : text_of(design, read.conditions()));
    const RankDistribution& quality = design.quality;
    if (!expect_exact_ || quality.exact()) return Exit::done;
    if (quality.distance() > 0) return Exit::no;
    throw LimitError("the sample shows no error, but cannot prove that there is none; use an exact engine");
  }

 private:
  [[nodiscard]] RankDistribution analysis_of(const Network& net) const {
    ProgressLine line;
    AnalysisParams params = params_;
    params.on_progress = line.analysis();
    return analyze_source(net, spec_, params);
  }

  std::string spec_;
  ReadOptions reading_;
  AnalysisParams params_;
  Pricing pricing_;
  bool expect_exact_ = false;
};

}  // namespace

std::unique_ptr<Command> analyze_command() { return std::make_unique<Analyze>(); }

}  // namespace axmed::cli
