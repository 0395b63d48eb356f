/// Holds a chain to its limit on distance, by a pool of inputs with penalties. Where the pool cannot hold every input
/// that matters, a chain learns to pass it with networks that err elsewhere. So now and then one is checked in full:
/// its counterexamples join the pool, and a chain that goes on failing is sent back to the last network that passed.
#pragma once

#include <optional>

#include "search/goal.hpp"
#include "search/pool.hpp"
#include "search/trials.hpp"

namespace axmed {

/// Keeps a chain's proofs and full checks to their share of its work.
class ProofBudget {
 public:
  [[nodiscard]] Effort effort() { return {proof_effort.memory_bytes, proof_effort.work, &debt_}; }
  [[nodiscard]] double debt() const { return debt_; }
  void earn(double work) { debt_ = std::max(debt_, 0.0) - work; }

 private:
  double debt_ = 0;
};

class Checker {
 public:
  /// Without a limit, it passes everything.
  Checker(const Layout& layout, std::optional<int> distance, std::span<const Bits> counterexamples, Random& random);

  /// For a new prefix, which is the first `frozen` genes. With its classes, the pool is complete.
  void set_tests(const Layout& layout, const std::vector<Gene>& prefix, const std::optional<Classes>& classes,
                 const Genome& current, std::size_t frozen, Random& random);
  void load(Tail current) { pool_.load(current); }

  [[nodiscard]] bool is_complete() const { return complete_; }
  /// The current network's penalties.
  [[nodiscard]] double energy() const { return pool_.energy(); }
  /// Whether a candidate's are within `slack`.
  [[nodiscard]] bool admits(Tail candidate, double slack) {
    return pool_.scorer().score(candidate, slack * score_per_unit).has_value();
  }
  /// Makes the candidate last admitted the current network.
  void accept() { pool_.scorer().accept(); }
  /// Told of each network that passes the pool.
  void passed(const Genome& genome);

  /// Counts candidates, and says when a review is due.
  [[nodiscard]] bool is_due(std::uint64_t more_candidates);
  /// Checks the latest network that passed the pool. Returns the one to go back to, if the chain must.
  [[nodiscard]] std::optional<Genome> check_latest(ProofBudget& budget, Random& random);
  [[nodiscard]] bool passes_fully(const Genome& genome, ProofBudget& budget, Random& random);
  /// `done` is how far the chain is through its life.
  void review_penalties(Tail current, double done);

  /// What a later chain from the same network should know.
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
  double penalty_factor_;
  std::uint64_t since_review_ = 0;
  std::optional<Genome> latest_;  ///< The last to pass the pool since the last full check.
  Genome anchor_;                 ///< The last to pass a full check, or else the start.
  int misses_ = 0;                ///< Full checks since then.
  double allowed_misses_ = 1;
};

}  // namespace axmed
