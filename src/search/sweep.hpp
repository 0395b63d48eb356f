/// A campaign of searches, kept in a folder: sweep.json with the settings, and a network file for each finished run.
///
/// Each run has one thread and a seed of its own, so what it finds does not depend on which process runs it, or when.
/// Every file appears whole or not at all, so processes need no locks, and a killed one loses only the runs under way.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "axmed/driver.hpp"

namespace axmed {

struct SweepPlan {
  /// Everything that shapes the results, by its flag, as the folder stores it. A folder only resumes with the same
  /// ones.
  std::vector<std::pair<std::string, std::string>> settings;
  Goal limits;          ///< The cost model, and the hard limits of every run.
  double top_cost = 0;  ///< The targets are even steps up to this.
  int points = 0;
  int repeats = 0;
  int distances = 0;  ///< There is also a run for each limit on distance below this.
  std::uint64_t seed = 1;
};

struct SweepRun {
  std::string name;
  Goal goal;
  std::uint64_t seed = 0;
};

struct SweepParams {
  int shard = 0;  ///< From 0.
  int shards = 1;
  int threads = 1;
  /// Does one run. Called from several threads at once.
  std::function<SearchResult(const SweepRun&)> search;
  std::function<void(const SweepProgress&)> on_progress;  ///< Called by one thread at a time.
};

/// Does the shard's runs that the folder does not have yet. It stops at the first search that is interrupted.
SweepProgress sweep(const std::filesystem::path& folder, SweepPlan plan, const SweepParams& params);

/// The cost model and technology of a sweep folder, as a goal without limits; nothing for another folder.
[[nodiscard]] std::optional<Goal> sweep_costs(const std::filesystem::path& folder);

/// The network files in any folder, in order of name.
[[nodiscard]] std::vector<std::filesystem::path> networks_in(const std::filesystem::path& folder);

}  // namespace axmed
