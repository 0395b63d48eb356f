/// Writes and checks sweep.json, lists the runs of a sweep, and does the missing runs in parallel.
#include "search/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <mutex>

#include "axmed/io.hpp"
#include "axmed/words.hpp"
#include "formats/technology.hpp"
#include "support/files.hpp"
#include "support/random.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view settings_file = "sweep.json";
constexpr std::string_view format_name = "axmed-sweep";
constexpr int version = 1;

std::string settings_text(const SweepPlan& plan) {
  std::vector<std::string> settings;
  settings.reserve(plan.settings.size());
  for (const auto& [flag, value] : plan.settings) settings.push_back(json_string(flag) + ": " + json_string(value));
  return fmt::format(
      "{{\n  \"format\": \"{}\",\n  \"version\": {},\n  \"cost\": \"{}\",\n{},\n  \"top_cost\": {},\n"
      "  \"settings\": {{\n    {}\n  }}\n}}\n",
      format_name, version, spelling(plan.limits.model), technology_members(plan.limits.technology), plan.top_cost,
      fmt::join(settings, ",\n    "));
}

/// Returns the stored value of a flag. The earliest folders do not store --pipeline. Their costs assume registers after
/// every level, which is a pipeline of 1.
std::string setting(const JsonValue& root, const std::string& flag) {
  const JsonValue& settings = root.at("settings");
  return flag == "--pipeline" && settings.find(flag) == nullptr ? "1" : std::string(settings.at(flag).string(flag));
}

/// Makes the folder a sweep with the plan's settings, or checks that the folder already has these settings. The
/// folder's top cost then replaces the plan's, so that the targets stay the same even if the catalogue has grown.
void open_folder(const fs::path& folder, SweepPlan& plan) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw SystemError(fmt::format("{}: cannot make the folder: {}", folder.string(), error.message()));
  const fs::path path = folder / settings_file;
  check_writable(folder / "probe");
  if (!fs::exists(path, error)) write_file_if_absent(path, settings_text(plan));

  const Source source(read_file(path), path.string());
  const JsonValue root = JsonValue::parse(source);
  root.expect_format(format_name, version);
  for (const auto& [flag, value] : plan.settings) {
    const std::string stored = setting(root, flag);
    if (stored == value) continue;
    std::string parameter = flag.substr(2);
    std::ranges::replace(parameter, '-', '_');
    const auto shown = [](const std::string& text) { return text.size() > 40 ? "a network" : printable(text); };
    root.at("settings")
        .fail(
            fmt::format("this sweep has other settings: `{}` was {}, and is now {}; repeat them, or use another folder",
                        parameter, shown(stored), value.size() > 40 ? "another network" : value));
  }
  plan.top_cost = root.at("top_cost").number("\"top_cost\"");
}

/// Lists the runs of all shards. Every goal comes up once before any goal is repeated, so that a sweep that is cut
/// short still spans the range. A run's seed depends only on the plan's seed and the run's index.
std::vector<SweepRun> runs_of(const SweepPlan& plan) {
  std::vector<SweepRun> runs;
  const auto add = [&](std::string name, const Goal& goal) {
    runs.push_back({std::move(name), goal, Random::scramble(Random::scramble(plan.seed) + runs.size()) >> 32});
  };
  for (int repeat = 1; repeat <= plan.repeats; ++repeat) {
    for (int point = 1; point <= plan.points; ++point) {
      Goal goal = plan.limits;
      goal.max_cost = point == plan.points ? plan.top_cost : std::floor(plan.top_cost * point / plan.points);
      add(fmt::format("cost{:03}-run{:02}", point, repeat), goal);
    }
    for (int distance = 0; distance < plan.distances; ++distance) {
      Goal goal = plan.limits;
      goal.max_distance = std::min(distance, goal.max_distance.value_or(distance));
      add(fmt::format("distance{:02}-run{:02}", distance, repeat), goal);
    }
  }
  return runs;
}

/// Writes the network of a run, with a note of the flags that find the network again. An ordinary network goes in a
/// .cha file, with the note as a comment. A sliding network goes in a .json file, with the note under the key "run".
void save(const fs::path& folder, const SweepPlan& plan, const SweepRun& run, const SearchResult& result) {
  std::string note = run.goal.max_cost ? fmt::format("--max-cost {}", *run.goal.max_cost)
                                       : fmt::format("--max-distance {}", run.goal.max_distance.value_or(0));
  note += fmt::format(" --seed {} --threads 1, in {} evaluations{}; the sweep has", run.seed, result.stats.evaluations,
                      result.reached ? "" : ", not reached");
  for (const auto& [flag, value] : plan.settings) {
    if (value != "none" && value.size() <= 40) note += fmt::format(" {} {}", flag, value);
  }
  const Network& net = result.best.network;
  if (net.sliding() == nullptr)
    return write_file(folder / (run.name + ".cha"), "# run: " + note + "\n" + to_text(net, Format::cha));
  write_file(folder / (run.name + ".json"),
             "{\n  \"run\": " + json_string(note) + "," + to_text(net, Format::json).substr(1));
}

}  // namespace

SweepProgress sweep(const fs::path& folder, SweepPlan plan, const SweepParams& params) {
  open_folder(folder, plan);
  const std::vector<SweepRun> runs = runs_of(plan);
  std::vector<const SweepRun*> waiting;
  SweepProgress progress;
  for (std::size_t i = params.shard; i < runs.size(); i += params.shards) {
    ++progress.total;
    if (fs::exists(folder / (runs[i].name + ".cha")) || fs::exists(folder / (runs[i].name + ".json"))) {
      ++progress.finished;
    } else {
      waiting.push_back(&runs[i]);
    }
  }
  if (params.on_progress) params.on_progress(progress);

  std::atomic<bool> interrupted = false;
  std::mutex progress_mutex;
  in_parallel(waiting.size(), params.threads, [&](std::size_t i) {
    if (interrupted) return;
    const SearchResult result = params.search(*waiting[i]);
    if (result.stop == StopReason::interrupted) return interrupted.store(true);
    save(folder, plan, *waiting[i], result);
    const std::lock_guard lock(progress_mutex);
    ++progress.finished;
    if (params.on_progress) params.on_progress(progress);
  });
  return progress;
}

std::optional<Goal> sweep_costs(const fs::path& folder) {
  const fs::path path = folder / settings_file;
  if (std::error_code error; !fs::exists(path, error)) return std::nullopt;
  const Source source(read_file(path), path.string());
  const JsonValue root = JsonValue::parse(source);
  root.expect_format(format_name, version);
  const std::string levels = setting(root, "--pipeline");
  int pipeline = -1;
  if (std::from_chars(levels.data(), levels.data() + levels.size(), pipeline).ptr != levels.data() + levels.size() ||
      pipeline < 0)
    root.at("settings").fail("the pipeline is not a number of levels");
  for (const auto& [name, model] : spellings<CostModel>()) {
    if (root.at("cost").string("\"cost\"") == name)
      return Goal{.model = model, .technology = technology_in(root), .pipeline = pipeline};
  }
  root.at("cost").fail("this is not a cost model");
}

std::vector<fs::path> networks_in(const fs::path& folder) {
  return files_in(folder, [](const fs::path& path) {
    return (extension_of(path) == ".cha" || extension_of(path) == ".json") && path.filename() != settings_file;
  });
}

}  // namespace axmed
