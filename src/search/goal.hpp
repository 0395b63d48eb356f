/// Ranks networks under a goal, and proves the figures on which the ranking rests. Both search methods and the
/// catalogue use this order.
#pragma once

#include <compare>

#include "analysis/counts.hpp"
#include "axmed/design.hpp"
#include "search/tuning.hpp"

namespace axmed {

/// The memory and work that a search may spend on one proof.
inline constexpr Effort proof_effort{tuning.checks.proof_bytes, tuning.checks.proof_work};

class Examples;

/// A goal, with the examples to train on, if there are any. With examples, the loss on the examples takes the place of
/// Q everywhere, including the limit `max_q`.
struct Aim : Goal {
  Aim(const Goal& goal, const Examples* given = nullptr)
      : Goal(goal), examples(given) {}  // NOLINT(google-explicit-constructor): it is a goal

  /// Returns the design's loss on the examples, or its Q if there are no examples.
  [[nodiscard]] double q_of(const Design& design) const;

  const Examples* examples;
};

/// How well a network meets a goal. Merits are compared member by member, and less is better.
struct Merit {
  double shortfall = 0;  ///< How far the network is past the limits; 0 if all limits hold.
  double objective = 0;  ///< Q if the goal minimises Q, and otherwise the cost.
  double tie_break = 0;  ///< Whichever of Q and the cost is not the objective.
  friend auto operator<=>(const Merit&, const Merit&) = default;
};

/// Returns the goal in a standard form: a limit of 0 on Q becomes a limit of 0 on the distance, which makes any limit
/// on Q redundant. Throws InputError if the goal has no limit, or has a value that is out of range.
[[nodiscard]] Goal normalized(Goal goal);

/// Whether the objective is Q. If not, the objective is the cost.
[[nodiscard]] inline bool minimizes_q(const Goal& goal) {
  return goal.max_cost && !goal.max_q && goal.max_distance != 0;
}

/// Whether a search must keep track of Q, either as its objective or for a limit.
[[nodiscard]] inline bool weighs_q(const Goal& goal) { return goal.max_q || minimizes_q(goal); }

[[nodiscard]] inline bool counts_registers(CostModel model) {
  return model == CostModel::area || model == CostModel::published;
}

[[nodiscard]] Merit merit_of(const Goal& goal, double cost, int latency, double q, int distance);
[[nodiscard]] Merit merit_of(const Aim& goal, const Design& design);

/// Whether `a` is strictly better than `b`: by merit, and by area if the merits are equal.
[[nodiscard]] bool is_better(const Aim& goal, const Design& a, const Design& b);

/// Whether the design keeps every limit, and has an objective that no network can beat: a Q of 0, or no comparators.
[[nodiscard]] bool is_optimal(const Aim& goal, const Design& design);

/// Analyses a network exactly, and returns it with its figures. Returns nothing if the analysis needs more than
/// `effort`.
[[nodiscard]] std::optional<Design> prove(const Network& net, const Goal& goal, const Effort& effort);

/// Does the work of design(), and also accepts a goal with examples.
[[nodiscard]] SearchResult search_for(const Network& start, const Aim& aim, const SearchParams& params);

}  // namespace axmed
