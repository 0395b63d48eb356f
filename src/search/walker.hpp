/// One annealing chain of the fast method.
///
/// Its energy is in units of one comparator with its registers:
///
///     x + k x^2 / 2  +  a log(Q + floor)  +  the prices of broken limits,      x = (cost - target) / unit
///
/// The weight a is steered so that the cost stays near the target. The front is not convex, so a weight alone would
/// swing the chain between its two ends; the square holds it.
///
/// All of this works on estimates. A network only becomes the chain's best once it has been analysed exactly.
#pragma once

#include <optional>

#include "search/expander.hpp"
#include "search/goal.hpp"
#include "search/meter.hpp"
#include "search/moves.hpp"
#include "search/pool.hpp"
#include "search/trials.hpp"

namespace axmed {

/// A proved network, in the form from which a chain can go on.
struct Find {
  Design design;
  Start start;
  std::vector<Bits> counterexamples;  ///< Those met on the way.
};

/// How far a chain leaves the start's first genes alone: up to the first of these levels after which every input can
/// be tested, or else up to the last.
using Freeze = std::vector<Level>;

class Walker {
 public:
  Walker(const Goal& goal, Start start, Freeze freeze, std::span<const Bits> counterexamples, std::uint64_t seed);

  /// Tries candidates, and then proves the most promising if it can afford to. `done` is how far the chain is through
  /// its life, from 0 to 1. Returns how many it tried, which is fewer only if the meter stopped it.
  std::uint64_t walk(std::uint64_t evaluations, double temperature, double done, const Meter& meter);
  /// From now on, a gene and its mirror image change separately.
  void drop_mirror();
  /// Proves what is still waiting for it, and gives up the best.
  [[nodiscard]] std::optional<Find> finish();

  [[nodiscard]] const std::optional<Find>& best() const { return best_; }

 private:
  /// The most promising network since the last proof.
  struct Pick {
    Genome genome;
    Merit merit;
    int registers = 0;
    double q = 0;
    bool checked = false;  ///< Whether it is known to keep the limit on distance.
  };

  [[nodiscard]] double cost_of(const Parts& parts) const;
  [[nodiscard]] double structural_energy(const Parts& parts) const;
  [[nodiscard]] double q_energy(Score score) const;
  [[nodiscard]] double estimated_q() const { return static_cast<double>(q_.current()) / score_per_q; }
  [[nodiscard]] Effort effort() { return {proof_effort.memory_bytes, proof_effort.work, &proof_debt_}; }
  Tail current_tail();

  [[nodiscard]] std::optional<Classes> freeze_prefix();
  void set_up_tests();
  void set_up_pool(int distance, const std::optional<Classes>& classes);
  void refresh();

  void step(double temperature);
  void adopt_current();
  void steer(double done);

  bool passes_full_check(const Genome& genome);
  void check_fully();
  void tend_pool(double done);
  void prove_pick();

  Goal goal_;
  Layout layout_;
  Random random_;
  Genome current_;
  Genome candidate_;
  Expander expander_;
  Mover mover_;
  Parts parts_;                ///< Of the current genome.
  double current_energy_ = 0;  ///< All but the pool's.
  double unit_;
  double late_price_ = 0.3;
  std::uint64_t steerings_ = 0;
  double haste_ = 1;  ///< A factor on the pace of steering.

  Freeze freeze_;
  std::size_t frozen_ = 0;
  std::vector<Gene> prefix_;

  bool weighs_q_;
  Scorer q_;
  std::optional<Sampler> sampler_;  ///< Unless every input is tested.
  double first_cost_ = 0;
  double target_ = 0;
  double q_weight_ = 2;
  double q_floor_ = 1;
  double q_correction_ = 1;  ///< Exact over estimated Q: a chain fits its sample, so the estimate runs low.

  Pool pool_;
  bool pool_complete_ = true;
  double price_scale_;
  std::uint64_t since_repricing_ = 0;
  std::optional<Genome> latest_;  ///< The last to pass the pool since the last full check.
  Genome anchor_;                 ///< The last to pass a full check, or else the start.
  int misses_ = 0;                ///< Full checks since then.
  double patience_ = 1;           ///< How many of those to allow.

  double proof_debt_ = 0;  ///< Work that proofs have used beyond their share.
  std::optional<Pick> pick_;
  std::optional<Find> best_;
};

}  // namespace axmed
