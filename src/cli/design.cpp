#include <fmt/format.h>

#include <cmath>

#include "console.hpp"
#include "json_output.hpp"
#include "search_flags.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

class DesignCommand : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"design", "Search for the best network for a goal", "axmed design --inputs 9 --saving 30% -o median9.cha"};
  }

  void declare(Options& options) override {
    options.output("-o,--output", "The network, as .cha or .json", output_).required();
    options.parsed("--max-cost", "C", "The least Q within this cost", max_cost_, parse_amount)
        .excludes(options.parsed("--saving", "SHARE",
                                 "The least Q for this much less than the best exact network, or than --from", saving_,
                                 parse_share));
    options.parsed("--max-q", "Q", "The least cost within this mean squared rank error", max_q_, parse_amount)
        .excludes(options.flag("--exact", "The least cost without any error", exact_));
    flags_.declare(options, "How long to search (default: 30, and less below 25 inputs)");
  }

  Exit run(const Invocation& invocation) override {
    DesignRequest request = flags_.request();
    request.goal.max_cost = max_cost_;
    request.goal.max_q = max_q_;
    if (exact_) request.goal.max_distance = 0;
    request.saving = saving_;
    request.output = output_;
    if (output_.empty()) throw InputError("--output: the name is empty");
    const DesignReport report = with_progress(request);
    const SearchResult& result = report.search;
    if (invocation.json) {
      print(to_json(report));
    } else {
      print(text_of(result.best));
      print(fmt::format("\nCost ({}): {:.1f}% {} than {} ({}).\nTried {} candidates in {:.1f} s{}. Wrote {}.\n",
                        spelling(request.goal.model), std::abs(100 * report.saving),
                        report.saving < 0 ? "more" : "less", report.reference, report.reference_cost,
                        result.stats.evaluations, result.stats.seconds,
                        result.stop == StopReason::interrupted ? ", until interrupted" : "", output_));
    }
    if (result.reached) return Exit::done;
    note(fmt::format("the goal was not reached; the closest network, in {}, has {}", output_, report.misses));
    return Exit::no;
  }

 private:
  static DesignReport with_progress(DesignRequest request) {
    ProgressLine line;
    request.search.on_analysis = line.analysis();
    if (line.visible()) {
      request.search.on_progress = [&, model = request.goal.model](double done, const SearchStats& stats,
                                                                   const Design& best) {
        if (!line.due()) return;
        line.show(fmt::format("{:3.0f}%  {:.0f} s  {:.3g} tried  best: {} {:.8g}, Q {:.4g}  (Ctrl-C keeps it)",
                              100 * done, stats.seconds, static_cast<double>(stats.evaluations), spelling(model),
                              best.cost.in(model), best.quality.q));
      };
    }
    return run_design(request);
  }

  SearchFlags flags_;
  std::string output_;
  std::optional<double> max_cost_;
  std::optional<double> saving_;
  std::optional<double> max_q_;
  bool exact_ = false;
};

}  // namespace

std::unique_ptr<Command> design_command() { return std::make_unique<DesignCommand>(); }

}  // namespace axmed::cli
