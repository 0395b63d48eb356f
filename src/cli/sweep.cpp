/// `axmed sweep`: runs or resumes searches for many cost targets, and prints the Pareto fronts once all runs are saved.
#include <fmt/format.h>

#include "command.hpp"
#include "console.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

Exit on_sweep(Invocation& given) {
  given.begin_search();
  const auto [progress, found] = given.sweep();
  if (progress.finished < progress.total) {
    note(fmt::format("interrupted with {} of {} runs saved; the same command resumes", progress.finished,
                     progress.total));
    return Exit::no;
  }
  print(fronts_of(found, std::nullopt, given.json));
  return Exit::done;
}

}  // namespace

extern const Command sweep_command{options::sweep, "sweep",
                                   "Search many cost targets, repeatedly, and keep the front; run it again to resume",
                                   "axmed sweep --inputs 9 --points 8 --repeats 2 -o sweep9", on_sweep};

}  // namespace axmed::cli
