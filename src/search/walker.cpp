/// The constants were set with bench/search_quality. Most can be halved or doubled with little effect.
#include "search/walker.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/patterns.hpp"
#include "search/portable_math.hpp"

namespace axmed {
namespace {

constexpr std::uint64_t steps_per_steering = 512;
constexpr double stiffness = 0.2;  ///< The k of the energy.
constexpr double descent = 0.3;    ///< The share of its life that a chain takes to get from its start to its target.
constexpr std::size_t sample_slices = 16;
/// Up to this many classes, testing them all is as quick as a sample.
constexpr std::size_t most_classes_for_q = 20'000;

}  // namespace

Walker::Walker(const Goal& goal, Start start, Freeze freeze, std::span<const Bits> counterexamples, std::uint64_t seed)
    : goal_(goal),
      layout_(std::move(start.layout)),
      random_(seed),
      current_(std::move(start.genome)),
      unit_(cost_of({1, 2, 2}) - cost_of({})),
      freeze_(std::move(freeze)),
      weighs_q_(goal.max_q || minimizes_q(goal)),
      q_(layout_.wires, true),
      pool_(layout_.wires),
      // The largest networks get few candidates for their size, and would not find their way back from many errors.
      price_scale_((layout_.inputs > 50 ? 6 : 1) + (layout_.inputs > 31 ? 0.5 : 3) * random_.unit()) {
  pool_.set_prefix(layout_, {}, true);
  pool_.add(counterexamples);
  set_up_tests();
  first_cost_ = target_ = cost_of(parts_);
}

double Walker::cost_of(const Parts& parts) const {
  switch (goal_.model) {
    case CostModel::published:
      return 128.0 * parts.cas + 64.0 * parts.registers;
    case CostModel::cas:
      return parts.cas;
    case CostModel::ops:
      return parts.ops;
    case CostModel::area:
      break;
  }
  // A hair low, so that rounding never puts a network just over a limit that it meets.
  const Technology& areas = goal_.technology;
  return areas.mux * parts.ops + areas.comparator * parts.cas + areas.reg * (parts.registers + 1) - 1e-6;
}

double Walker::structural_energy(const Parts& parts) const {
  const double over = (cost_of(parts) - target_) / unit_;
  // Where registers are free, they still decide between equals.
  const double per_register = counts_registers(goal_.model) ? 0 : 0.005;
  return over + (weighs_q_ ? stiffness * over * over / 2 : 0) + late_price_ * parts.late +
         per_register * parts.registers;
}

double Walker::q_energy(Score score) const {
  return weighs_q_ ? q_weight_ * portable_log(1 + static_cast<double>(score) / (score_per_q * q_floor_)) : 0;
}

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

std::optional<Classes> Walker::freeze_prefix() {
  Expander(layout_, 0, max_nodes).expand(current_);
  const std::vector<Level> levels = sort_by_level(layout_, current_, 0);
  // A limit on distance needs only two weights, about a tenth of the classes.
  const std::size_t limit = !goal_.max_distance ? most_classes_for_q : layout_.inputs > 31 ? 400'000 : 100'000;
  for (const Level& level : freeze_) {
    const std::size_t count = std::ranges::upper_bound(levels, level) - levels.begin();
    if (level != freeze_.front() && count == frozen_) continue;
    frozen_ = count;
    prefix_ = all_gates(layout_, std::span(current_.genes).first(frozen_));
    if (auto classes = classes_after(layout_, prefix_, limit)) return classes;
  }
  return std::nullopt;
}

void Walker::set_up_tests() {
  const std::optional<Classes> classes = freeze_prefix();
  expander_ = Expander(layout_, frozen_, goal_.max_latency.value_or(max_nodes));
  mover_ = Mover(layout_, std::span(current_.genes).first(frozen_), random_);
  const Tail tail = current_tail();
  if (weighs_q_ && classes && classes->size() <= most_classes_for_q) {
    sampler_.reset();
    q_.load(q_tests(layout_, prefix_, *classes), tail);
    // About what a few wrong answers add, so that the first of them is no great barrier.
    q_floor_ = std::max(0.001, 4 / static_cast<double>(binomials(layout_.inputs)[layout_.inputs / 2]));
  } else if (weighs_q_) {
    q_.load(sampler_.emplace().draw(layout_, prefix_, sample_slices / 2, random_), tail);
    q_floor_ = 0.003;
  }
  if (goal_.max_distance) set_up_pool(*goal_.max_distance, classes);
}

void Walker::set_up_pool(int distance, const std::optional<Classes>& classes) {
  const std::vector<int> weights = deciding_weights(layout_, distance);
  pool_complete_ = classes || weights.empty();
  latest_.reset();
  anchor_ = current_;
  pool_.set_prefix(layout_, prefix_, pool_complete_);
  std::vector<Bits> inputs;
  if (classes) {
    for (const auto& row : *classes) {
      if (std::ranges::count(weights, weight_of(row.example)) > 0) inputs.push_back(row.example);
    }
  } else if (!pool_complete_ && pool_.size() == 0) {
    // Random inputs are nearly all easy. Those that show each gene to be needed are not.
    for (std::size_t i = frozen_; i < current_.genes.size() && proof_debt_ < proof_effort.work; ++i) {
      Genome damaged = current_;
      damaged.genes.erase(damaged.genes.begin() + static_cast<std::ptrdiff_t>(i));
      const auto wrong = counterexamples(to_network(layout_, damaged), distance, 128, effort(), random_);
      if (!wrong) break;
      inputs.insert(inputs.end(), wrong->begin(), wrong->end());
    }
    proof_debt_ = 0;
    for (std::size_t i = 0; i < 2048; ++i)
      inputs.push_back(random_input(layout_.inputs, weights[i % weights.size()], random_));
  }
  random_.shuffle(inputs);
  pool_.add(inputs);
  pool_.load(current_tail());
}

void Walker::refresh() {
  sort_by_level(layout_, current_, frozen_);
  const Tail tail = current_tail();
  const std::vector<std::uint64_t> errors = q_.rescore(tail);
  if (sampler_) {
    sampler_->learn(layout_, errors);
    // Large networks cannot be tested on every input, so near Q = 0 they get a larger sample.
    const bool fine = layout_.inputs > 31 && estimated_q() < 0.006 && target_ < first_cost_ && !goal_.max_distance &&
                      std::abs(cost_of(parts_) - goal_.max_cost.value_or(target_)) < 12 * unit_;
    q_floor_ = fine ? 0.0006 : 0.003;
    q_.load(sampler_->draw(layout_, prefix_, fine ? 5 * sample_slices : sample_slices, random_), tail);
  }
  adopt_current();
}

void Walker::step(double temperature) {
  candidate_ = current_;
  if (!mover_.mutate(candidate_, random_) || !expander_.expand(candidate_)) return;
  const Tail tail{expander_.gates(), candidate_.output};
  const double structure = structural_energy(expander_.parts());
  // A sudden crop of counterexamples must not buy a repair at any cost.
  const double urgency = pool_complete_ ? pool_.energy() : std::min(pool_.energy(), 4.0);
  if (structure - structural_energy(parts_) > 3 + urgency / 2) return;

  // The threshold is drawn first, so that each term can reject as soon as it has used up what is left.
  double slack = current_energy_ + pool_.energy() - temperature * portable_log(random_.unit()) - structure;
  if (slack < 0) return;
  if (weighs_q_) {
    const double limit = q_floor_ * (portable_exp(slack / q_weight_) - 1);
    if (limit < 0.7 * estimated_q() - q_floor_) return;  // No one move gains that much.
    const auto score = q_.score(tail, limit * score_per_q);
    if (!score) return;
    slack -= q_energy(*score);
  }
  if (!pool_.scorer().score(tail, slack * score_per_unit)) return;
  q_.accept();
  pool_.scorer().accept();
  std::swap(current_, candidate_);
  parts_ = expander_.parts();
  adopt_current();
}

void Walker::adopt_current() {
  current_energy_ = structural_energy(parts_) + q_energy(q_.current());
  mover_.study(current_);
  if (pool_.energy() > 0) return;
  if (!pool_complete_) latest_ = current_;
  const double q = estimated_q();
  const Merit merit = merit_of(goal_, cost_of(parts_), parts_.latency, q * q_correction_, 0);
  if (!pick_ || std::pair{merit, parts_.registers} < std::pair{pick_->merit, pick_->registers}) {
    pick_ = {current_, merit, parts_.registers, q};
  }
}

void Walker::steer(double done) {
  ++steerings_;
  if (weighs_q_) {
    const double cost = cost_of(parts_);
    // Near Q = 0 a greater weight buys nothing but a closer fit to the sample.
    const double heaviest = 3 + 30 * std::sqrt(estimated_q());
    q_weight_ =
        std::clamp(q_weight_ * (1 - 0.003 * haste_ * std::clamp((cost - target_) / unit_, -2.0, 2.0)), 0.2, heaviest);
    if (goal_.max_q) {
      const double spare = portable_log((*goal_.max_q + q_floor_) / (estimated_q() * q_correction_ + q_floor_));
      target_ -= 0.05 * haste_ * unit_ * std::clamp(2 * spare, -1.0, 1.0);
    } else {
      target_ = first_cost_ + std::min(done / descent, 1.0) * (goal_.max_cost.value_or(0) - first_cost_);
    }
    target_ = std::clamp(target_, cost - 8 * unit_, cost + 4 * unit_);
  }
  late_price_ = std::clamp(late_price_ * (parts_.late == 0 ? 0.998 : 1 + 0.01 * (weighs_q_ ? haste_ : 1)), 0.1, 30.0);
  current_energy_ = structural_energy(parts_) + q_energy(q_.current());
}

bool Walker::passes_full_check(const Genome& genome) {
  if (pool_complete_) return true;
  const auto wrong =
      counterexamples(to_network(layout_, genome), goal_.max_distance.value_or(0), 64, effort(), random_);
  if (wrong) pool_.add(*wrong);
  return wrong && wrong->empty();
}

/// A chain learns to pass its pool with networks that err on other inputs. If it goes on doing so, it is sent back.
void Walker::check_fully() {
  if (pick_ && !pick_->checked && (!best_ || pick_->merit < merit_of(goal_, best_->design))) {
    pick_->checked = passes_full_check(pick_->genome);
    if (!pick_->checked) pick_.reset();
  }
  const std::optional<Genome> latest = std::exchange(latest_, std::nullopt);
  if (latest && passes_full_check(*latest)) {
    anchor_ = *latest;
    misses_ = 0;
    patience_ = std::min(patience_ * 1.3, 100.0);
  } else if (++misses_ > patience_) {
    current_ = anchor_;
    misses_ = 0;
    patience_ = std::max(patience_ * 0.9, 1.0);
    pool_.load(current_tail());
    refresh();
  }
}

void Walker::tend_pool(double done) {
  since_repricing_ = 0;
  if (!pool_complete_ && proof_debt_ <= 0) check_fully();
  // Where not every input is tested, the errors that are seen stand for others that are not.
  const double first = pool_complete_ ? 0.08 * price_scale_ : 0.4;
  pool_.reprice(current_tail(), first * portable_exp(done * (pool_complete_ ? 2.1 : 1.3)));
  adopt_current();
}

void Walker::prove_pick() {
  const std::optional<Pick> pick = std::exchange(pick_, std::nullopt);
  if (!pick) return;
  Merit hope = pick->merit;
  if (minimizes_q(goal_)) hope.objective *= sampler_ ? 0.95 : 0.99;
  if (best_ && std::pair{hope, std::int64_t{pick->registers}} >=
                   std::pair{merit_of(goal_, best_->design), best_->design.cost.registers}) {
    return;
  }
  if (!pick->checked && !passes_full_check(pick->genome)) return;
  const auto proved = prove(to_network(layout_, pick->genome), goal_.technology, effort());
  if (!proved) return;
  if (goal_.max_q && pick->q > 0)
    q_correction_ = std::clamp((q_correction_ + proved->quality.q / pick->q) / 2, 0.5, 4.0);
  if (!best_ || is_better(goal_, *proved, best_->design)) best_ = {*proved, {layout_, pick->genome}};
}

std::optional<Find> Walker::finish() {
  prove_pick();
  if (best_ && !pool_complete_) best_->counterexamples = pool_.inputs();
  return std::move(best_);
}

std::uint64_t Walker::walk(std::uint64_t evaluations, double temperature, double done, const Meter& meter) {
  // Steering must cover its range within the chain's life, however short that is.
  if (steerings_ > 0) haste_ = std::clamp(2400 * done / static_cast<double>(steerings_), 1.0, 30.0);
  refresh();
  std::uint64_t tried = 0;
  while (tried < evaluations && !meter.must_stop()) {
    for (const auto end = std::min(tried + steps_per_steering, evaluations); tried < end; ++tried) step(temperature);
    steer(done);
    // A candidate takes some ten nanoseconds a gene, and proofs get about a third as much again.
    proof_debt_ =
        std::max(proof_debt_, 0.0) - 3 * static_cast<double>(steps_per_steering * (current_.genes.size() + 10));
    since_repricing_ += steps_per_steering;
    if (goal_.max_distance && since_repricing_ >= 2048 + pool_.size() / 8) tend_pool(done);
  }
  if (proof_debt_ <= 0 || (pick_ && pick_->checked)) prove_pick();
  return tried;
}

}  // namespace axmed
