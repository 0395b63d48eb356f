/// What a chain minimises, in units of one comparator with its registers:
///
///     x + k x^2 / 2  +  a log(1 + Q / floor)  +  a penalty for late comparators,      x = (cost - target) / unit
///
/// The weight a is steered so that the cost stays near the target. The front is not convex, so a weight alone would
/// swing the chain between its two ends; the square holds it. Q is an estimate, unless every input is tested.
#pragma once

#include <optional>

#include "search/examples.hpp"
#include "search/expander.hpp"
#include "search/goal.hpp"
#include "search/scorer.hpp"
#include "search/trials.hpp"

namespace axmed {

class Objective {
 public:
  Objective(const Aim& goal, int wires);

  /// For a new prefix. Without its classes, or with too many, Q is sampled.
  void set_tests(const Layout& layout, const std::vector<Gene>& prefix, const std::optional<Classes>& classes,
                 Tail current, Random& random);
  /// Scores the current network afresh, on a new sample if there is one.
  void resample(const Layout& layout, const std::vector<Gene>& prefix, Tail current, const Parts& parts,
                Random& random);
  void start_from(const Parts& parts) { first_cost_ = target_ = cost_of(parts); }

  [[nodiscard]] double cost_of(const Parts& parts) const;
  /// Without Q's term.
  [[nodiscard]] double structural_energy(const Parts& parts) const;
  [[nodiscard]] double energy(const Parts& current) const {
    return structural_energy(current) + q_energy(current_score());
  }
  /// Q's term for a candidate, unless that is over `slack`.
  [[nodiscard]] std::optional<double> try_q(Tail candidate, double slack);
  /// Makes the candidate last tried the current network.
  void accept() { trained_ ? trained_->accept() : q_.accept(); }

  /// `done` is how far the chain is through its life, from 0 to 1.
  void set_pace(double done);
  void steer(const Parts& current, double done);

  [[nodiscard]] bool is_sampled() const { return sampler_ || trained_; }
  [[nodiscard]] double estimated_q() const { return static_cast<double>(current_score()) / score_per_q; }
  /// A chain fits its sample, so the estimate runs low; each proof shows by how much.
  [[nodiscard]] double corrected_q() const { return estimated_q() * correction_; }
  void correct(double estimated, double exact);

 private:
  [[nodiscard]] Score current_score() const { return trained_ ? trained_->current() : q_.current(); }
  [[nodiscard]] double q_energy(Score score) const;

  Aim goal_;
  bool weighs_q_;
  double unit_;
  Scorer q_;
  std::optional<Sampler> sampler_;
  std::optional<ExampleScorer> trained_;  ///< In the place of those two.
  double floor_ = 1;
  double correction_ = 1;

  double first_cost_ = 0;
  double target_ = 0;
  double weight_ = tuning.steering.first_weight;
  double late_penalty_ = tuning.steering.first_late_penalty;
  std::uint64_t steerings_ = 0;
  double pace_ = 1;
};

}  // namespace axmed
