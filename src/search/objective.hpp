/// The energy that a chain minimises, apart from the checker's penalties. Its unit is the cost of one comparator with
/// its registers:
///
///     x + k x^2 / 2  +  a log(1 + Q / floor)  +  a penalty for late comparators,      x = (cost - target) / unit
///
/// k is tuning.energy.stiffness, and a comparator is late if it lies past the limit on latency. The weight a is steered
/// so that the cost stays near the target. The Pareto front of Q against cost is not convex, so a weight alone would
/// swing the chain between the two ends of the front; the square holds the chain near the target. If the goal neither
/// limits nor minimises Q, the square and the logarithm are left out. Q is an estimate, unless every input is tested.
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

  /// Chooses the tests of Q for a new frozen prefix. If `classes` is missing or too long, Q is sampled. If the goal has
  /// examples, they are the tests.
  void set_tests(const Layout& layout, const std::vector<Gene>& prefix, const std::optional<Classes>& classes,
                 Tail current, Random& random);
  /// Scores the current network again. If the tests are a sample, a new sample is drawn.
  void resample(const Layout& layout, const std::vector<Gene>& prefix, Tail current, const Parts& parts,
                Random& random);
  /// Sets the first target to the cost of the chain's start.
  void start_from(const Parts& parts) { first_cost_ = target_ = cost_of(parts); }

  [[nodiscard]] double cost_of(const Parts& parts) const;
  /// Returns the energy without the term for Q. This part depends only on the counts in `parts`, and needs no tests.
  [[nodiscard]] double structural_energy(const Parts& parts) const;
  [[nodiscard]] double energy(const Parts& current) const {
    return structural_energy(current) + q_energy(current_score());
  }
  /// Returns the term for Q in a candidate's energy, or nothing if that term is, or is likely to be, over `slack`.
  [[nodiscard]] std::optional<double> try_q(Tail candidate, double slack);
  /// Makes the candidate last tried the current network.
  void accept() { trained_ ? trained_->accept() : q_.accept(); }

  /// Sets the factor on the rates of steering, from the number of steerings that the chain is expected to make. `done`
  /// is how far the chain is through its life, from 0 to 1.
  void set_pace(double done);
  /// Adjusts the penalty for late comparators, the weight of Q and the target cost, each by one small step.
  void steer(const Parts& current, double done);

  [[nodiscard]] bool is_sampled() const { return sampler_ || trained_; }
  [[nodiscard]] double estimated_q() const { return static_cast<double>(current_score()) / score_per_q; }
  /// Returns the estimate of Q, corrected for its bias. A chain overfits its sample, so the estimate runs low; each
  /// proof shows by how much.
  [[nodiscard]] double corrected_q() const { return estimated_q() * correction_; }
  /// Moves the correction halfway to `exact / estimated`, the ratio that a proof found. Only a goal with a limit on Q
  /// is corrected.
  void correct(double estimated, double exact);

 private:
  [[nodiscard]] Score current_score() const { return trained_ ? trained_->current() : q_.current(); }
  [[nodiscard]] double q_energy(Score score) const;

  Aim goal_;
  bool weighs_q_;  ///< Whether Q is part of the energy.
  double unit_;    ///< The cost of one comparator with both outputs used and two registers.
  Scorer q_;
  std::optional<Sampler> sampler_;        ///< Set if `q_` holds a sample, and not every class.
  std::optional<ExampleScorer> trained_;  ///< Set if the goal has examples. It replaces `q_` and `sampler_`.
  double floor_ = 1;
  double correction_ = 1;

  double first_cost_ = 0;
  double target_ = 0;
  double weight_ = tuning.steering.first_weight;  ///< The a of the formula.
  double late_penalty_ = tuning.steering.first_late_penalty;
  std::uint64_t steerings_ = 0;
  double pace_ = 1;
};

}  // namespace axmed
