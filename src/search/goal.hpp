/// How networks compare under a goal.
#pragma once

#include <compare>

#include "analysis/counts.hpp"
#include "axmed/design.hpp"
#include "search/tuning.hpp"

namespace axmed {

/// What a search may spend on one proof.
inline constexpr Effort proof_effort{tuning.checks.proof_bytes, tuning.checks.proof_work};

class Examples;

/// A goal as the search has it. With examples, their loss takes the place of Q, in `max_q` too.
struct Aim : Goal {
  Aim(const Goal& goal, const Examples* given = nullptr)
      : Goal(goal), examples(given) {}  // NOLINT(google-explicit-constructor): it is a goal

  [[nodiscard]] double q_of(const Design& design) const;

  const Examples* examples;
};

/// Less is better, member by member.
struct Merit {
  double shortfall = 0;  ///< How far past the limits; 0 if all hold.
  double objective = 0;
  double tie_break = 0;
  friend auto operator<=>(const Merit&, const Merit&) = default;
};

/// Checks the goal, and spells a limit of 0 on Q as a limit of 0 on the distance.
[[nodiscard]] Goal normalized(Goal goal);

[[nodiscard]] inline bool minimizes_q(const Goal& goal) {
  return goal.max_cost && !goal.max_q && goal.max_distance != 0;
}

[[nodiscard]] inline bool weighs_q(const Goal& goal) { return goal.max_q || minimizes_q(goal); }

[[nodiscard]] inline bool counts_registers(CostModel model) {
  return model == CostModel::area || model == CostModel::published;
}

[[nodiscard]] Merit merit_of(const Goal& goal, double cost, int latency, double q, int distance);
[[nodiscard]] Merit merit_of(const Aim& goal, const Design& design);

/// By merit, and then by area.
[[nodiscard]] bool is_better(const Aim& goal, const Design& a, const Design& b);

/// Whether no network can have a better objective.
[[nodiscard]] bool is_optimal(const Aim& goal, const Design& design);

/// The exact figures, unless they take more than the effort.
[[nodiscard]] std::optional<Design> prove(const Network& net, const Goal& goal, const Effort& effort);

/// design(), for any aim.
[[nodiscard]] SearchResult search_for(const Network& start, const Aim& aim, const SearchParams& params);

}  // namespace axmed
