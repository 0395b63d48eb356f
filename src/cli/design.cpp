#include <fmt/format.h>

#include <cmath>

#include "cli/console.hpp"
#include "cli/json_output.hpp"
#include "cli/search_flags.hpp"
#include "cli/text_output.hpp"
#include "formats/files.hpp"
#include "formats/readers.hpp"
#include "network/pair_list.hpp"

namespace axmed::cli {
namespace {

/// Each limit that the design breaks, beside what it has.
std::string misses(const Goal& goal, const Design& design) {
  std::vector<std::string> found;
  const auto check = [&](std::string_view what, double value, const auto& limit) {
    if (limit && value > *limit) found.push_back(fmt::format("{} {:.8g} against a limit of {}", what, value, *limit));
  };
  check(spelling(cost_model_names, goal.model), design.cost.in(goal.model), goal.max_cost);
  check("Q", design.quality.q, goal.max_q);
  check("a distance of", design.quality.distance(), goal.max_distance);
  check("latency", design.cost.latency, goal.max_latency);
  return fmt::format("{}", fmt::join(found, ", and "));
}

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
    flags_.prepare(30);
    Goal goal = flags_.limits();
    const auto [reference, reference_cost] = flags_.reference();
    goal.max_cost = saving_ ? std::floor(reference_cost * (1 - *saving_) * 1e6 + 1e-3) / 1e6 : max_cost_;
    goal.max_q = max_q_;
    if (exact_) goal.max_distance = 0;
    if (goal.max_latency && !goal.max_cost && !goal.max_q && !goal.max_distance) {
      note("with only a limit on latency, the cheapest network is a bare wire; add --exact, --max-q or --max-cost");
    }
    check_output();

    const SearchResult result = search(goal);
    save(result.best.network);
    const double saved = reference_cost > 0 ? 1 - result.best.cost.in(goal.model) / reference_cost : 0;
    const char* stop = result.stop == StopReason::interrupted ? "interrupted"
                       : result.stop == StopReason::optimal   ? "optimal"
                                                              : "budget";
    if (invocation.json) {
      print(json_of(result.best, {},
                    {{{"evaluations", result.stats.evaluations},
                      {"seconds", result.stats.seconds},
                      {"seed", flags_.params().seed},
                      {"reached", result.reached},
                      {"stop", stop},
                      {"reference_cost", reference_cost},
                      {"saving", saved}}}));
    } else {
      print(text_of(result.best));
      print(fmt::format("\nCost ({}): {:.1f}% {} than {} ({}).\nTried {} candidates in {:.1f} s{}. Wrote {}.\n",
                        spelling(cost_model_names, goal.model), std::abs(100 * saved), saved < 0 ? "more" : "less",
                        reference, reference_cost, result.stats.evaluations, result.stats.seconds,
                        result.stop == StopReason::interrupted ? ", until interrupted" : "", output_));
    }
    if (result.reached) return Exit::done;
    note(fmt::format("the goal was not reached; the closest network, in {}, has {}", output_,
                     misses(goal, result.best)));
    return Exit::no;
  }

 private:
  /// Whatever would keep the result from being written is found before the search.
  void check_output() const {
    const bool json = format_for(output_) == Format::json;
    if (flags_.base().sliding() != nullptr) {
      if (!json)
        throw InputError(fmt::format("{}: .cha cannot hold what a sliding network shares; write it as .json", output_));
    } else if (json && (flags_.params().method == Method::cgp || first_fan_out(flags_.base().pruned()))) {
      throw InputError(
          fmt::format("{}: this search can give fan-out, which a pair list cannot hold; write it as .cha", output_));
    }
    check_writable(output_);
  }

  [[nodiscard]] SearchResult search(const Goal& goal) const {
    ProgressLine line;
    SearchParams params = flags_.params();
    params.interrupt = &catch_interrupts();
    params.on_analysis = line.analysis();
    if (line.visible()) {
      params.on_progress = [&](double done, const SearchStats& stats, const Design& best) {
        if (!line.due()) return;
        line.show(fmt::format("{:3.0f}%  {:.0f} s  {:.3g} tried  best: {} {:.8g}, Q {:.4g}  (Ctrl-C keeps it)",
                              100 * done, stats.seconds, static_cast<double>(stats.evaluations),
                              spelling(cost_model_names, goal.model), best.cost.in(goal.model), best.quality.q));
      };
    }
    return flags_.search(goal, params);
  }

  void save(const Network& net) const {
    try {
      write_network(net, output_);
    } catch (const Error&) {
      note("the result could not be saved, so here it is:\n" +
           to_text(net, net.sliding() != nullptr ? Format::json : Format::cha));
      throw;
    }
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
