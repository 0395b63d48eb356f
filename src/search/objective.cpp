/// Computes the energy of objective.hpp, chooses the tests on which Q is scored, and steers the energy's parameters.
#include "search/objective.hpp"

#include <algorithm>
#include <cmath>

#include "network/pricing.hpp"
#include "search/portable_math.hpp"

namespace axmed {

Objective::Objective(const Aim& goal, int wires)
    : goal_(goal), weighs_q_(weighs_q(goal)), unit_(cost_of({1, 2, 2}) - cost_of({})), q_(wires, true) {}

double Objective::cost_of(const Parts& parts) const {
  // An area is made very slightly low, so that rounding never puts a network just over a limit that the network meets.
  const double hair = goal_.model == CostModel::area ? 1e-6 : 0;
  return price(goal_.model, parts.cas, parts.ops, parts.registers, goal_.technology, goal_.pipeline) - hair;
}

double Objective::structural_energy(const Parts& parts) const {
  const double over = (cost_of(parts) - target_) / unit_;
  const double per_register = counts_registers(goal_.model) ? 0 : tuning.energy.free_register;
  return over + (weighs_q_ ? tuning.energy.stiffness * over * over / 2 : 0) + late_penalty_ * parts.late +
         per_register * parts.registers;
}

double Objective::q_energy(Score score) const {
  return weighs_q_ ? weight_ * portable_log(1 + static_cast<double>(score) / (score_per_q * floor_)) : 0;
}

std::optional<double> Objective::try_q(Tail candidate, double slack) {
  if (!weighs_q_) return 0;
  // `limit` is the greatest Q that fits the slack: the solution of weight_ * log(1 + Q / floor_) = slack.
  const double limit = floor_ * (portable_exp(slack / weight_) - 1);
  if (limit < tuning.energy.least_q_after_move * estimated_q() - floor_) return std::nullopt;
  const auto score =
      trained_ ? trained_->score(candidate, limit * score_per_q) : q_.score(candidate, limit * score_per_q);
  return score ? std::optional(q_energy(*score)) : std::nullopt;
}

void Objective::set_tests(const Layout& layout, const std::vector<Gene>& prefix, const std::optional<Classes>& classes,
                          Tail current, Random& random) {
  if (!weighs_q_) return;
  if (goal_.examples != nullptr) {
    trained_.emplace(*goal_.examples, layout.wires).resample(current, random);
    floor_ = tuning.energy.floor_if_sampled;
  } else if (classes && classes->size() <= tuning.freezing.classes_for_q) {
    sampler_.reset();
    q_.load(q_tests(layout, prefix, *classes), current);
    const auto middle_inputs = static_cast<double>(binomials(layout.inputs)[layout.inputs / 2]);
    floor_ = std::max(tuning.energy.floor_if_complete, tuning.energy.floor_errors / middle_inputs);
  } else {
    // This sample only shows the sampler where the errors are.
    q_.load(sampler_.emplace().draw(layout, prefix, tuning.energy.sample_slices / 2, random), current);
    floor_ = tuning.energy.floor_if_sampled;
  }
}

void Objective::resample(const Layout& layout, const std::vector<Gene>& prefix, Tail current, const Parts& parts,
                         Random& random) {
  if (trained_) return trained_->resample(current, random);
  const Tuning::Energy& energy = tuning.energy;
  const std::vector<std::uint64_t> errors = q_.rescore(current);
  if (!sampler_) return;
  sampler_->learn(layout, errors);
  // A large network with a Q near 0 and a cost near its limit gets a larger sample, which can resolve a smaller Q.
  const bool fine = layout.inputs > tuning.most_inputs_unfrozen && estimated_q() < energy.fine_q &&
                    target_ < first_cost_ && !goal_.max_distance &&
                    std::abs(cost_of(parts) - goal_.max_cost.value_or(target_)) < energy.fine_cost * unit_;
  floor_ = fine ? energy.floor_if_fine : energy.floor_if_sampled;
  q_.load(sampler_->draw(layout, prefix, fine ? energy.fine_slices : energy.sample_slices, random), current);
}

void Objective::set_pace(double done) {
  if (steerings_ == 0) return;
  pace_ = std::clamp(tuning.steering.steerings_for_range * done / static_cast<double>(steerings_), 1.0,
                     tuning.steering.fastest_pace);
}

void Objective::steer(const Parts& current, double done) {
  const Tuning::Steering& by = tuning.steering;
  ++steerings_;
  const double late_factor = current.late == 0 ? by.late_fade : 1 + by.late_rise * (weighs_q_ ? pace_ : 1);
  late_penalty_ = std::clamp(late_penalty_ * late_factor, by.least_late_penalty, by.most_late_penalty);
  if (!weighs_q_) return;

  // A cost above the target lowers the weight of Q, so that the chain sheds comparators. A cost below raises the
  // weight.
  const double cost = cost_of(current);
  const double over = std::clamp((cost - target_) / unit_, -by.weight_reach, by.weight_reach);
  weight_ = std::clamp(weight_ * (1 - by.weight_rate * pace_ * over), by.lightest,
                       by.heaviest + by.heaviest_per_root * std::sqrt(estimated_q()));
  // Under a limit on Q, the target falls while Q is within the limit, and rises while Q is over it. Otherwise the
  // target moves linearly from the start's cost to the limit on cost, and then stays there.
  if (goal_.max_q) {
    const double spare = portable_log((*goal_.max_q + floor_) / (corrected_q() + floor_));
    target_ -= by.target_rate * pace_ * unit_ * std::clamp(by.target_gain * spare, -1.0, 1.0);
  } else {
    target_ = first_cost_ + std::min(done / by.descent, 1.0) * (goal_.max_cost.value_or(0) - first_cost_);
  }
  target_ = std::clamp(target_, cost - by.target_below * unit_, cost + by.target_above * unit_);
}

void Objective::correct(double estimated, double exact) {
  if (!goal_.max_q || estimated <= 0) return;
  correction_ = std::clamp((correction_ + exact / estimated) / 2, tuning.steering.least_correction,
                           tuning.steering.most_correction);
}

}  // namespace axmed
