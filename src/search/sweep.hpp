/// A sweep is a campaign of searches over a range of goals. It is kept in a folder, which holds sweep.json with the
/// settings, and one network file for each finished run.
///
/// Each run has one thread and its own seed, so the result of a run does not depend on which process runs it, or when.
/// Every file appears whole or not at all, so processes need no locks, and a killed process loses only its runs under
/// way.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "axmed/driver.hpp"

namespace axmed {

struct SweepPlan {
  /// Everything that affects the results, as pairs of flag and value, in the form that sweep.json stores. A folder can
  /// only be resumed with the same settings.
  std::vector<std::pair<std::string, std::string>> settings;
  Goal limits;          ///< The cost model, and the hard limits of every run.
  double top_cost = 0;  ///< The limits on cost are even steps up to this cost.
  int points = 0;       ///< The number of those steps.
  int repeats = 0;      ///< The number of runs for each goal.
  int distances = 0;    ///< There is also a goal for each limit on distance below this number.
  std::uint64_t seed = 1;
};

struct SweepRun {
  std::string name;  ///< The name of the run's file, without the extension.
  Goal goal;
  std::uint64_t seed = 0;
};

struct SweepParams {
  int shard = 0;  ///< Counted from 0. This process does the runs whose index modulo `shards` equals `shard`.
  int shards = 1;
  int threads = 1;  ///< The number of runs at a time.
  /// Does one run. Called from several threads at once.
  std::function<SearchResult(const SweepRun&)> search;
  std::function<void(const SweepProgress&)> on_progress;  ///< Called by one thread at a time.
};

/// Does those runs of the shard that have no file in the folder yet. Once a search is interrupted, no further run
/// begins, and the interrupted run is not saved.
SweepProgress sweep(const std::filesystem::path& folder, SweepPlan plan, const SweepParams& params);

/// Returns the cost model, technology and pipeline of a sweep's folder, as a goal without limits. Returns nothing if
/// the folder has no sweep.json.
[[nodiscard]] std::optional<Goal> sweep_costs(const std::filesystem::path& folder);

/// Returns the .cha and .json files of any folder, except sweep.json, in order of name.
[[nodiscard]] std::vector<std::filesystem::path> networks_in(const std::filesystem::path& folder);

}  // namespace axmed
