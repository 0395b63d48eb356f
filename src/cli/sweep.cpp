#include "search/sweep.hpp"

#include <fmt/format.h>

#include "cli/console.hpp"
#include "cli/fronts.hpp"
#include "cli/search_flags.hpp"
#include "network/threads.hpp"

namespace axmed::cli {
namespace {

class Sweep : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"sweep", "Search many cost targets, repeatedly, and keep the front; run it again to resume",
            "axmed sweep --inputs 9 --points 8 --repeats 2 -o sweep9"};
  }

  void declare(Options& options) override {
    options.text("-o,--output", "DIR", "The folder for the settings and the runs", folder_).required();
    options.integer("--points", "P", "Cost targets, in even steps up to an exact network's (default: 20)", plan_.points,
                    1, 999);
    options.integer("--repeats", "R", "Runs for each target (default: 2)", plan_.repeats, 1, 999);
    options.integer("--distances", "D", "Also search for the cheapest within each distance below D", plan_.distances, 0,
                    max_inputs);
    options.one("--shard", "I/K", "Do only every K-th run; I counts from 1, and 0 is the same as K",
                [this](const std::string& given) {
                  const auto [index, count] = parse_two(given, "/", "2/8");
                  if (count < 1 || index > count)
                    throw InputError(fmt::format("there is no shard {} of {}", index, count));
                  params_.shards = count;
                  params_.shard = (index == 0 ? count : index) - 1;
                });
    flags_.declare(options, "How long each run searches, on one thread (default: 10, and less below 25 inputs)");
  }

  Exit run(const Invocation& invocation) override {
    flags_.prepare(10);
    plan_.limits = flags_.limits();
    plan_.top_cost = flags_.reference().second;
    plan_.seed = flags_.params().seed;
    plan_.settings = flags_.settings();
    plan_.settings.insert(plan_.settings.end(), {{"--points", fmt::to_string(plan_.points)},
                                                 {"--repeats", fmt::to_string(plan_.repeats)},
                                                 {"--distances", fmt::to_string(plan_.distances)}});
    const SweepProgress progress = work();
    if (progress.finished < progress.total) {
      note(fmt::format("interrupted with {} of {} runs saved; the same command resumes", progress.finished,
                       progress.total));
      return Exit::no;
    }
    CostFlags costs;
    print_front(load_designs({folder_}, {}, costs), plan_.limits.model, std::nullopt, invocation.json);
    return Exit::done;
  }

 private:
  SweepProgress work() {
    SearchParams each = flags_.params();
    params_.threads = threads_or_cores(each.threads);
    // BuDDy serves one search at a time, and the others would spend their time waiting.
    if (each.cgp.engine == Engine::paper) params_.threads = 1;
    each.threads = 1;
    each.interrupt = &catch_interrupts();
    params_.search = [&](const SweepRun& run) {
      SearchParams own = each;
      own.seed = run.seed;
      return flags_.search(run.goal, own);
    };
    ProgressLine line;
    params_.on_progress = [&](const SweepProgress& progress) {
      line.show(fmt::format("{} of {} runs saved in {}", progress.finished, progress.total, folder_));
    };
    return sweep(folder_, plan_, params_);
  }

  SearchFlags flags_;
  std::string folder_;
  SweepPlan plan_{.points = 20, .repeats = 2};
  SweepParams params_;
};

}  // namespace

std::unique_ptr<Command> sweep_command() { return std::make_unique<Sweep>(); }

}  // namespace axmed::cli
