/// Holds a chain to its limit on distance, by means of a pool of test inputs with penalties for wrong answers.
///
/// The pool is complete if it has an input from every class that decides the limit. A network that passes a complete
/// pool keeps the limit. If the pool is incomplete, a chain learns to pass the pool with networks that err on other
/// inputs. So now and then the exact analysis checks one network in full. The counterexamples join the pool, and a
/// chain that goes on failing is sent back to the last network that passed a full check.
#pragma once

#include <optional>

#include "search/goal.hpp"
#include "search/pool.hpp"
#include "search/trials.hpp"

namespace axmed {

/// Keeps a chain's proofs and full checks to their share of the chain's work. An analysis adds its work to a debt, and
/// trying candidates pays the debt off. The walker postpones most analyses while the debt is positive.
class ProofBudget {
 public:
  /// Returns the limits for one analysis, which will add its work to the debt.
  [[nodiscard]] Effort effort() { return {proof_effort.memory_bytes, proof_effort.work, &debt_}; }
  [[nodiscard]] double debt() const { return debt_; }
  /// Pays off `work`, in rough nanoseconds. Credit that is left from an earlier call is not saved up.
  void earn(double work) { debt_ = std::max(debt_, 0.0) - work; }

 private:
  double debt_ = 0;
};

class Checker {
 public:
  /// If there is no limit on `distance`, the checker passes every network.
  Checker(const Layout& layout, std::optional<int> distance, std::span<const Bits> counterexamples, Random& random);

  /// Fills the pool for a new prefix, which is the gates of the first `frozen` genes of `current`. If the prefix's
  /// `classes` are given, the pool is complete.
  void set_tests(const Layout& layout, const std::vector<Gene>& prefix, const std::optional<Classes>& classes,
                 const Genome& current, std::size_t frozen, Random& random);
  /// Packs the pool into tests, and scores the current network on them.
  void load(Tail current) { pool_.load(current); }

  [[nodiscard]] bool is_complete() const { return complete_; }
  /// Returns the sum of the current network's penalties.
  [[nodiscard]] double energy() const { return pool_.energy(); }
  /// Whether the sum of a candidate's penalties is at most `slack`.
  [[nodiscard]] bool admits(Tail candidate, double slack) {
    return pool_.scorer().score(candidate, slack * score_per_unit).has_value();
  }
  /// Makes the candidate last admitted the current network.
  void accept() { pool_.scorer().accept(); }
  /// Records a network that has no wrong answer in the pool, for the next check_latest().
  void passed(const Genome& genome);

  /// Adds `more_candidates` to the count since the last review, and returns whether the next review is due.
  [[nodiscard]] bool is_due(std::uint64_t more_candidates);
  /// Checks in full the latest network that passed the pool. A failure is a miss, and so is having no such network.
  /// After too many misses in a row, returns the genome to which the chain must go back.
  [[nodiscard]] std::optional<Genome> check_latest(ProofBudget& budget, Random& random);
  /// Whether a genome that passed the pool keeps the limit on every input. Any counterexamples join the pool. The
  /// result is also false if the analysis runs out of effort.
  [[nodiscard]] bool passes_fully(const Genome& genome, ProofBudget& budget, Random& random);
  /// Adjusts the penalties of the pool. The base penalty grows with `done`, which is how far the chain is through its
  /// life, from 0 to 1.
  void review_penalties(Tail current, double done);

  /// Returns the inputs of an incomplete pool, so that a later chain from the same network need not find them again.
  [[nodiscard]] std::vector<Bits> counterexamples_met() const {
    return complete_ ? std::vector<Bits>() : pool_.inputs();
  }

 private:
  [[nodiscard]] std::vector<Bits> first_inputs(const Genome& current, std::size_t frozen,
                                               const std::vector<int>& weights, Random& random) const;

  Layout layout_;
  std::optional<int> distance_;
  Pool pool_;
  bool complete_ = true;
  double penalty_factor_;           ///< This chain's random factor on the base penalty of a complete pool.
  std::uint64_t since_review_ = 0;  ///< In candidates.
  std::optional<Genome> latest_;    ///< The last genome to pass the pool since the last check_latest().
  Genome anchor_;                   ///< The last genome to pass check_latest(), or else the one given to set_tests().
  int misses_ = 0;                  ///< Misses since the chain last passed a check or was sent back.
  double allowed_misses_ = 1;
};

}  // namespace axmed
