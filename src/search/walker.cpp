/// Implements a chain: the choice of its frozen prefix, the Metropolis step, and the reviews and proofs between steps.
#include "search/walker.hpp"

#include <algorithm>

#include "search/portable_math.hpp"

namespace axmed {

Walker::Walker(const Aim& goal, Start start, Freeze freeze, std::span<const Bits> counterexamples, std::uint64_t seed)
    : goal_(goal),
      layout_(std::move(start.layout)),
      random_(seed),
      objective_(goal, layout_.wires),
      checker_(layout_, goal.max_distance, counterexamples, random_),
      freeze_(std::move(freeze)),
      current_(std::move(start.genome)) {
  set_up_tests();
  objective_.start_from(parts_);
}

/// Expands the current genome, updates `parts_`, and returns the gates after the prefix. The gates are only valid until
/// the next expansion.
Tail Walker::current_tail() {
  expander_.expand(current_);
  parts_ = expander_.parts();
  return {expander_.gates(), current_.output};
}

void Walker::drop_mirror() {
  if (!layout_.mirrored) return;
  prove_pick();
  current_.genes = all_gates(layout_, current_.genes);
  layout_.mirrored = false;
  set_up_tests();
}

/// Sets `frozen_` and `prefix_` as `freeze_` asks. Returns the classes of inputs that the prefix leaves, or nothing if
/// every level leaves too many.
std::optional<Classes> Walker::freeze_prefix() {
  // Drops the genes that do not reach the output, so that none of them is frozen.
  Expander(layout_, 0, {}).expand(current_);
  const std::vector<Level> levels = sort_by_level(layout_, current_, 0);
  // Freezes the genes up to and including `level`, and returns whether that changed the prefix.
  const auto freeze_to = [&](const Level& level) {
    const std::size_t count = std::ranges::upper_bound(levels, level) - levels.begin();
    prefix_ = all_gates(layout_, std::span(current_.genes).first(count));
    return std::exchange(frozen_, count) != count;
  };
  for (const Level& level : freeze_.levels) {
    if (!freeze_to(level) && level != freeze_.levels.front()) continue;
    if (auto classes = classes_after(layout_, prefix_, freeze_.most_classes)) return classes;
  }
  freeze_to(freeze_.fallback);
  return std::nullopt;
}

/// Chooses the frozen prefix, and sets up everything that depends on the prefix.
void Walker::set_up_tests() {
  const std::optional<Classes> classes = freeze_prefix();
  expander_ = Expander(layout_, frozen_, {goal_.pipeline, goal_.max_latency});
  mover_ = Mover(layout_, std::span(current_.genes).first(frozen_), random_);
  const Tail tail = current_tail();
  objective_.set_tests(layout_, prefix_, classes, tail, random_);
  checker_.set_tests(layout_, prefix_, classes, current_, frozen_, random_);
  if (goal_.max_distance) checker_.load(tail);
}

/// Puts the current genome in order of level, and scores it again, on a new sample if Q is sampled.
void Walker::refresh() {
  sort_by_level(layout_, current_, frozen_);
  const Tail tail = current_tail();
  objective_.resample(layout_, prefix_, tail, parts_, random_);
  adopt_current();
}

/// Tries one candidate. By the Metropolis rule, the candidate replaces the current genome if
///
///     candidate's energy <= current energy - temperature * log(u),      for a random u in (0, 1]
///
/// Both energies include the checker's penalties. The terms are computed one at a time: the structural energy, the term
/// for Q, and the penalties.
void Walker::step(double temperature, MoveCounts& counts) {
  candidate_ = current_;
  const Move move = mover_.draw(candidate_, random_);
  MoveCount& count = counts[static_cast<std::size_t>(move)];
  ++count.drawn;
  if (!mover_.make(move, candidate_, random_) || !expander_.expand(candidate_)) return;
  const Tail tail{expander_.gates(), candidate_.output};
  const double structure = objective_.structural_energy(expander_.parts());
  // A candidate that adds much structural energy is not worth scoring. The allowance is larger while the current
  // network has wrong answers, which the candidate might repair.
  const double urgency =
      checker_.is_complete() ? checker_.energy() : std::min(checker_.energy(), tuning.energy.most_urgency);
  if (structure - objective_.structural_energy(parts_) >
      tuning.energy.largest_rise + tuning.energy.repair_share * urgency)
    return;

  // The random threshold is drawn before the scoring. `slack` is the energy that is left for Q and the penalties, so
  // each scorer can reject the candidate as soon as the slack is used up.
  const double before = energy_ + checker_.energy();
  const double slack = before - temperature * portable_log(random_.unit()) - structure;
  if (slack < 0) return;
  const std::optional<double> q_energy = objective_.try_q(tail, slack);
  if (!q_energy || !checker_.admits(tail, slack - *q_energy)) return;
  objective_.accept();
  checker_.accept();
  std::swap(current_, candidate_);
  parts_ = expander_.parts();
  adopt_current();
  ++count.accepted;
  count.improved += energy_ + checker_.energy() < before ? 1 : 0;
}

/// Updates `energy_` and the mover after the current genome or its score has changed. If the genome has no wrong answer
/// in the pool, it is also reported to the checker, and becomes the pick if it is the most promising so far.
void Walker::adopt_current() {
  energy_ = objective_.energy(parts_);
  mover_.study(current_);
  if (checker_.energy() > 0) return;
  checker_.passed(current_);
  const Merit merit = merit_of(goal_, objective_.cost_of(parts_), parts_.latency, objective_.corrected_q(), 0);
  if (!pick_ || std::pair{merit, parts_.registers} < std::pair{pick_->merit, pick_->registers})
    pick_ = {current_, merit, parts_.registers, objective_.estimated_q()};
}

/// Does the periodic work for a limit on distance. If the pool is incomplete and the budget for proofs allows, a
/// promising pick and the latest network that passed the pool are checked in full, which may send the chain back to an
/// earlier network. In every case the penalties are then adjusted.
void Walker::review(double done) {
  if (!checker_.is_complete() && budget_.debt() <= 0) {
    if (pick_ && !pick_->checked && (!best_ || pick_->merit < merit_of(goal_, best_->design))) {
      pick_->checked = checker_.passes_fully(pick_->genome, budget_, random_);
      if (!pick_->checked) pick_.reset();
    }
    if (std::optional<Genome> anchor = checker_.check_latest(budget_, random_)) {
      current_ = std::move(*anchor);
      checker_.load(current_tail());
      refresh();
    }
  }
  checker_.review_penalties(current_tail(), done);
  adopt_current();
}

/// Analyses the pick exactly, and makes the pick the chain's best if it is better. The analysis is skipped if even
/// `hope`, an optimistic estimate of the pick's merit, would not beat the best. The pick is cleared in every case.
void Walker::prove_pick() {
  const std::optional<Pick> pick = std::exchange(pick_, std::nullopt);
  if (!pick) return;
  Merit hope = pick->merit;
  if (minimizes_q(goal_))
    hope.objective *= objective_.is_sampled() ? tuning.checks.hope_if_sampled : tuning.checks.hope_if_complete;
  if (best_ && std::pair{hope, std::int64_t{pick->registers}} >=
                   std::pair{merit_of(goal_, best_->design), best_->design.cost.registers}) {
    return;
  }
  if (!pick->checked && !checker_.passes_fully(pick->genome, budget_, random_)) return;
  const auto proved = prove(to_network(layout_, pick->genome), goal_, budget_.effort());
  if (!proved) return;
  objective_.correct(pick->q, goal_.q_of(*proved));
  if (!best_ || is_better(goal_, *proved, best_->design)) best_ = {*proved, {layout_, pick->genome}};
}

std::optional<Find> Walker::finish() {
  prove_pick();
  if (best_) best_->counterexamples = checker_.counterexamples_met();
  return std::move(best_);
}

std::uint64_t Walker::walk(std::uint64_t evaluations, double temperature, double done, Meter& meter) {
  constexpr std::uint64_t steps = tuning.strides.steering;
  objective_.set_pace(done);
  refresh();
  MoveCounts counts;
  std::uint64_t tried = 0;
  while (tried < evaluations && !meter.must_stop()) {
    for (const auto end = std::min(tried + steps, evaluations); tried < end; ++tried) step(temperature, counts);
    objective_.steer(parts_, done);
    energy_ = objective_.energy(parts_);
    budget_.earn(tuning.checks.work_per_gene *
                 static_cast<double>(steps * (current_.genes.size() + tuning.checks.overhead_genes)));
    if (checker_.is_due(steps)) review(done);
  }
  if (budget_.debt() <= 0 || (pick_ && pick_->checked)) prove_pick();
  meter.add(counts);
  return tried;
}

}  // namespace axmed
