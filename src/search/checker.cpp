/// Fills the pool of test inputs, and runs the full checks that add counterexamples to an incomplete pool.
#include "search/checker.hpp"

#include <algorithm>

#include "analysis/patterns.hpp"
#include "search/portable_math.hpp"

namespace axmed {

Checker::Checker(const Layout& layout, std::optional<int> distance, std::span<const Bits> counterexamples,
                 Random& random)
    : layout_(layout), distance_(distance), pool_(layout.wires) {
  const Tuning::Penalties& penalties = tuning.penalties;
  penalty_factor_ =
      (layout.inputs > tuning.most_inputs_sampled ? penalties.factor_if_huge : 1) +
      (layout.inputs > tuning.most_inputs_unfrozen ? penalties.spread_if_large : penalties.spread) * random.unit();
  pool_.set_prefix(layout, {}, true);
  pool_.add(counterexamples);
}

void Checker::set_tests(const Layout& layout, const std::vector<Gene>& prefix, const std::optional<Classes>& classes,
                        const Genome& current, std::size_t frozen, Random& random) {
  layout_ = layout;
  if (!distance_) return;
  const std::vector<int> weights = deciding_weights(layout, *distance_);
  complete_ = classes || weights.empty();
  latest_.reset();
  anchor_ = current;
  pool_.set_prefix(layout, prefix, complete_);
  std::vector<Bits> inputs;
  if (classes) {
    for (const auto& row : *classes) {
      if (std::ranges::count(weights, weight_of(row.example)) > 0) inputs.push_back(row.example);
    }
  } else if (!complete_ && pool_.size() == 0) {
    inputs = first_inputs(current, frozen, weights, random);
  }
  random.shuffle(inputs);
  pool_.add(inputs);
}

/// Returns the inputs with which an empty, incomplete pool starts. Each gene after the prefix is removed in turn, and
/// the counterexamples of the damaged network are collected: these inputs show that the gene is needed. The collecting
/// stops once it has taken the work of one proof. Random inputs of the deciding `weights` are added at the end.
std::vector<Bits> Checker::first_inputs(const Genome& current, std::size_t frozen, const std::vector<int>& weights,
                                        Random& random) const {
  std::vector<Bits> inputs;
  ProofBudget budget;
  for (std::size_t i = frozen; i < current.genes.size() && budget.debt() < proof_effort.work; ++i) {
    Genome damaged = current;
    damaged.genes.erase(damaged.genes.begin() + static_cast<std::ptrdiff_t>(i));
    const auto wrong = counterexamples(to_network(layout_, damaged), distance_.value_or(0),
                                       tuning.checks.seeds_per_gene, budget.effort(), random);
    if (!wrong) break;
    inputs.insert(inputs.end(), wrong->begin(), wrong->end());
  }
  for (std::size_t i = 0; i < tuning.checks.random_seeds; ++i)
    inputs.push_back(random_input(layout_.inputs, weights[i % weights.size()], random));
  return inputs;
}

void Checker::passed(const Genome& genome) {
  if (!complete_) latest_ = genome;
}

bool Checker::is_due(std::uint64_t more_candidates) {
  since_review_ += more_candidates;
  return distance_ &&
         since_review_ >= tuning.penalties.review_after + pool_.size() / tuning.penalties.inputs_per_candidate;
}

bool Checker::passes_fully(const Genome& genome, ProofBudget& budget, Random& random) {
  if (complete_) return true;
  const auto wrong = counterexamples(to_network(layout_, genome), distance_.value_or(0), tuning.checks.per_check,
                                     budget.effort(), random);
  if (wrong) pool_.add(*wrong);
  return wrong && wrong->empty();
}

std::optional<Genome> Checker::check_latest(ProofBudget& budget, Random& random) {
  const std::optional<Genome> latest = std::exchange(latest_, std::nullopt);
  if (latest && passes_fully(*latest, budget, random)) {
    anchor_ = *latest;
    misses_ = 0;
    allowed_misses_ = std::min(allowed_misses_ * tuning.checks.more_misses, tuning.checks.most_misses);
    return std::nullopt;
  }
  if (++misses_ <= allowed_misses_) return std::nullopt;
  misses_ = 0;
  allowed_misses_ = std::max(allowed_misses_ * tuning.checks.fewer_misses, 1.0);
  return anchor_;
}

void Checker::review_penalties(Tail current, double done) {
  const Tuning::Penalties& penalties = tuning.penalties;
  since_review_ = 0;
  const double first = complete_ ? penalties.if_complete * penalty_factor_ : penalties.if_incomplete;
  pool_.review(current, first * portable_exp(done * (complete_ ? penalties.growth_if_complete
                                                               : penalties.growth_if_incomplete)));
}

}  // namespace axmed
