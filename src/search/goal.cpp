/// Validates goals, and computes the merit of a network under a goal.
#include "search/goal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/engines.hpp"
#include "search/examples.hpp"

namespace axmed {

Goal normalized(Goal goal) {
  if (!goal.max_cost && !goal.max_q && !goal.max_distance && !goal.max_latency) {
    throw InputError("give a goal: `max_cost`, `saving`, `max_q`, `exact`, `max_distance` or `max_latency`");
  }
  const auto check = [](const char* name, double value) {
    if (!std::isfinite(value) || value < 0) throw InputError(fmt::format("{} must be 0 or more, not {}", name, value));
  };
  check("the limit on cost", goal.max_cost.value_or(0));
  check("the limit on Q", goal.max_q.value_or(0));
  check("the limit on distance", goal.max_distance.value_or(0));
  check("the limit on latency", goal.max_latency.value_or(0));
  check("the pipeline", goal.pipeline);
  for (const double area : {goal.technology.mux, goal.technology.comparator, goal.technology.reg}) {
    if (!std::isfinite(area) || area <= 0) throw InputError("the areas of a technology must be positive");
  }
  if (goal.max_q == 0) goal.max_distance = 0;
  if (goal.max_distance == 0) goal.max_q.reset();
  return goal;
}

Merit merit_of(const Goal& goal, double cost, int latency, double q, int distance) {
  const auto excess = [](double value, double limit) { return value > limit ? (value - limit) / value : 0; };
  double shortfall = 0;
  // The factors rank the limits. The excesses of cost and of Q are each at most 1, a clock cycle of latency counts 2,
  // and a rank of distance counts more than any latency. So the closest miss of a goal keeps the limit on distance if
  // it can, and then the limit on latency.
  if (goal.max_distance) shortfall += 4.0 * max_nodes * std::max(distance - *goal.max_distance, 0);
  if (goal.max_latency) shortfall += 2 * std::max(latency - *goal.max_latency, 0);
  if (goal.max_cost) shortfall += excess(cost, *goal.max_cost);
  if (goal.max_q) shortfall += excess(q, *goal.max_q);
  return minimizes_q(goal) ? Merit{shortfall, q, cost} : Merit{shortfall, cost, q};
}

double Aim::q_of(const Design& design) const {
  return examples != nullptr ? examples->loss(design.network) : design.quality.q;
}

Merit merit_of(const Aim& goal, const Design& design) {
  return merit_of(goal, design.cost.in(goal.model), design.cost.latency, goal.q_of(design), design.quality.distance());
}

bool is_better(const Aim& goal, const Design& a, const Design& b) {
  return std::pair{merit_of(goal, a), a.cost.area} < std::pair{merit_of(goal, b), b.cost.area};
}

bool is_optimal(const Aim& goal, const Design& design) {
  return merit_of(goal, design).shortfall == 0 && (minimizes_q(goal) ? goal.q_of(design) == 0 : design.cost.cas == 0);
}

std::optional<Design> prove(const Network& net, const Goal& goal, const Effort& effort) {
  auto counts = count_automatically(net, effort);
  if (!counts) return std::nullopt;
  return Design{net, distribution_from(net, std::move(*counts)), goal.cost_of(net)};
}

}  // namespace axmed
