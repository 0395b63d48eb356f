/// Implements analyze(), which runs the engine that the caller asked for, and the automatic choice among the exact
/// engines.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/engines.hpp"
#include "analysis/paper.hpp"
#include "analysis/watch.hpp"

namespace axmed {

std::optional<Counts> count_automatically(const Network& net, const Effort& effort) {
  // Up to this number of inputs, running the whole truth table is quicker than setting up any other engine.
  constexpr int small = 15;
  const int n = net.inputs();
  if (n <= small) return count_by_truth_table(net);

  // Pattern tables are fastest on networks shaped like a sorter, and BDDs on graphs that keep many signals alive.
  // Neither engine's cost can be predicted, so the two take turns, and the `allowance` of work grows eightfold each
  // round. The truth table's cost, `table_work`, is known in advance. Once the allowance exceeds that cost and the
  // pattern tables have failed again, the truth table is used, provided that the effort covers it.
  const double table_work = n <= 35 ? std::ldexp(0.25 + 0.002 * net.size(), n) : HUGE_VAL;
  for (double allowance = 2e8;; allowance *= 8) {
    const Effort turn{effort.memory_bytes, std::min({allowance, effort.work, table_work}), effort.spent};
    if (auto counts = count_by_patterns(net, turn)) return counts;
    const bool last = turn.work < allowance;
    // The BDD and the truth table do not report their work, so the whole of this turn's allowance is charged for them.
    if (effort.spent != nullptr) *effort.spent += turn.work;
    if (last && table_work <= effort.work) return count_by_truth_table(net);
    if (auto counts = count_by_bdd(net, {turn.memory_bytes, turn.work / 2})) return counts;
    if (last) return std::nullopt;
  }
}

RankDistribution analyze(const Network& net, const AnalysisParams& params) {
  const Watch watch(params);
  switch (params.engine) {
    case Engine::paper:
      return distribution_from(net, PaperEngine(net.inputs(), params.memory_bytes).count(net));
    case Engine::exhaustive:
      return distribution_from(net, count_by_truth_table(net));
    case Engine::permutations:
      return distribution_from(net, count_by_permutations(net));
    case Engine::sample:
      return estimate_by_sampling(net, params.samples, params.seed);
    case Engine::automatic:
      break;
  }
  // The last product of pattern tables is streamed and takes no memory, so the memory budget alone does not bound the
  // time. The work is therefore limited too, in proportion to that budget: to about a minute for the default of 2 GiB.
  constexpr double work_per_byte = 30;
  const Effort effort{params.memory_bytes, work_per_byte * static_cast<double>(params.memory_bytes)};
  if (auto counts = count_automatically(net, effort)) return distribution_from(net, std::move(*counts));
  throw LimitError(
      fmt::format("this network cannot be analysed exactly within the memory budget of {} MiB; raise "
                  "`memory`, or use `engine` sample for an estimate",
                  params.memory_bytes >> 20));
}

}  // namespace axmed
