#include <fmt/format.h>

#include <cmath>

#include "command.hpp"
#include "console.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

DesignReport with_progress(DesignRequest request) {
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
  catch_interrupts();
  return run_design(request);
}

Exit on_design(Invocation& given) {
  const DesignRequest request = given.design();
  const DesignReport report = with_progress(request);
  const SearchResult& result = report.search;
  if (given.json) {
    print(to_json(report));
  } else {
    print(text_of(result.best));
    print(fmt::format("\nCost ({}): {:.1f}% {} than {} ({}).\nTried {} candidates in {:.1f} s{}. Wrote {}.\n",
                      spelling(request.goal.model), std::abs(100 * report.saving), report.saving < 0 ? "more" : "less",
                      report.reference, report.reference_cost, result.stats.evaluations, result.stats.seconds,
                      result.stop == StopReason::interrupted ? ", until interrupted" : "", given.output));
  }
  if (result.reached) return Exit::done;
  note(fmt::format("the goal was not reached; the closest network, in {}, has {}", given.output, report.misses));
  return Exit::no;
}

}  // namespace

extern const Command design_command{options::design, "design", "Search for the best network for a goal",
                                    "axmed design --inputs 9 --saving 30% -o median9.cha", on_design};

}  // namespace axmed::cli
