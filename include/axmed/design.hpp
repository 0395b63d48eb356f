/// The search for a network that meets a goal.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "axmed/analysis.hpp"
#include "axmed/cost.hpp"

namespace axmed {

/// Every limit that is set must hold. Within them the search minimises Q if there is a limit on cost and none on Q,
/// and otherwise the cost.
struct Goal {
  std::optional<double> max_cost;
  std::optional<double> max_q;
  std::optional<int> max_distance;  ///< 0 asks for an exact network.
  std::optional<int> max_latency;
  CostModel model = CostModel::area;
  Technology technology;
  int pipeline = 1;  ///< As in pipelined_cost(). Latency is in its clocks.

  [[nodiscard]] Cost cost_of(const Network& net) const { return pipelined_cost(net, pipeline, technology); }
};

/// With `evaluations`, time is ignored, and the same seed and number of threads give the same network on any machine.
struct Budget {
  double seconds = 30;
  std::optional<std::uint64_t> evaluations;
};

enum class Method {
  fast,  ///< Vectorised annealing of a population, on all threads.
  cgp,   ///< The published two-stage Cartesian genetic programming, on one thread.
};

struct CgpParams {
  int lambda = 4;         ///< Offspring in a generation.
  int mutations = 2;      ///< The paper's h: genes set at random in each offspring.
  double epsilon = 0.05;  ///< Half the width of the cost window, as a share of the target.
  Engine engine = Engine::automatic;
};

/// A network with its exact figures.
struct Design {
  Network network;
  RankDistribution quality;
  Cost cost;
};

struct SearchStats {
  std::uint64_t evaluations = 0;  ///< Candidates drawn, whether or not they got as far as being scored.
  double seconds = 0;
};

/// Called now and then on the thread that called design(), with the share of the budget used and the best so far.
using ProgressFn = std::function<void(double done, const SearchStats& stats, const Design& best)>;

struct SearchParams {
  Method method = Method::fast;
  Budget budget;
  std::uint64_t seed = 1;
  int threads = 0;  ///< 0 uses every core.
  /// Whether the fast method also starts from constructions of its own, or only from the networks it is given.
  bool own_starts = true;
  std::vector<Network> more_starts;  ///< For the same inputs and rank as the first. The result is no worse than any.
  CgpParams cgp;
  ProgressFn on_progress;
  const std::atomic<bool>* interrupt = nullptr;  ///< Once this is true, the search returns its best so far.
  /// Called often while a start that is hard to analyse is analysed, with the seconds so far.
  std::function<void(double)> on_analysis;
  /// Told of what the caller asked for and does not get, such as a start that the method cannot use.
  std::function<void(const std::string&)> on_note;
};

enum class StopReason {
  budget,
  interrupted,
  optimal,  ///< Nothing can be better.
};

struct SearchResult {
  Design best;           ///< Analysed exactly. If the goal was not reached, the closest network found.
  bool reached = false;  ///< Whether it keeps every limit.
  SearchStats stats;
  StopReason stop = StopReason::budget;
};

/// Searches from `start`, which also sets the inputs and the rank. The result is never worse than the start.
/// Throws Cancelled if the time runs out, or the search is interrupted, before the starts are analysed.
[[nodiscard]] SearchResult design(const Network& start, const Goal& goal, const SearchParams& params = {});

/// generate_clamp(), made cheaper by a search on one thread. Only the goal's cost model counts, and not its limits.
[[nodiscard]] Network design_clamp(const Footprint& footprint, int k, const Goal& costs, std::uint64_t evaluations,
                                   std::uint64_t seed = 1);

}  // namespace axmed
