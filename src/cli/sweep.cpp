#include <fmt/format.h>

#include "console.hpp"
#include "search_flags.hpp"
#include "text_output.hpp"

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
    options.integer("--points", "P", "Cost targets, in even steps up to an exact network's (default: 20)",
                    request_.points, 1, 999);
    options.integer("--repeats", "R", "Runs for each target (default: 2)", request_.repeats, 1, 999);
    options.integer("--distances", "D", "Also search for the cheapest within each distance below D", request_.distances,
                    0, max_inputs);
    options.one("--shard", "I/K", "Do only every K-th run; I counts from 1, and 0 is the same as K",
                [this](const std::string& given) {
                  const auto [index, count] = parse_two(given, "/", "2/8");
                  request_.shards = count;
                  request_.shard = index == 0 ? count : index;
                });
    flags_.declare(options, "How long each run searches, on one thread (default: 10, and less below 25 inputs)");
  }

  Exit run(const Invocation& invocation) override {
    request_.each = flags_.request();
    request_.each.output = folder_;
    const auto [progress, found] = with_progress(request_);
    if (progress.finished < progress.total) {
      note(fmt::format("interrupted with {} of {} runs saved; the same command resumes", progress.finished,
                       progress.total));
      return Exit::no;
    }
    print(fronts_of(found, std::nullopt, invocation.json));
    return Exit::done;
  }

 private:
  [[nodiscard]] SweepReport with_progress(SweepRequest request) const {
    ProgressLine line;
    request.on_progress = [&](const SweepProgress& progress) {
      line.show(fmt::format("{} of {} runs saved in {}", progress.finished, progress.total, folder_));
    };
    return run_sweep(request);
  }

  SearchFlags flags_;
  std::string folder_;
  SweepRequest request_;
};

}  // namespace

std::unique_ptr<Command> sweep_command() { return std::make_unique<Sweep>(); }

}  // namespace axmed::cli
