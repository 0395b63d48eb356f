/// One annealing chain of the fast method. It draws moves, has the objective and the checker judge them, and keeps the
/// most promising network. Those two work on estimates; a network only becomes the chain's best once it is proved.
#pragma once

#include <optional>

#include "search/checker.hpp"
#include "search/meter.hpp"
#include "search/moves.hpp"
#include "search/objective.hpp"

namespace axmed {

/// A proved network, in the form from which a chain can go on.
struct Find {
  Design design;
  Start start;
  std::vector<Bits> counterexamples;  ///< Those met on the way.
};

/// How far a chain leaves the start's first genes alone: up to the first of the levels that leaves few enough classes
/// of inputs to test them all, or else up to the fallback.
struct Freeze {
  std::vector<Level> levels;
  Level fallback;
  std::size_t most_classes = 0;
};

class Walker {
 public:
  Walker(const Aim& goal, Start start, Freeze freeze, std::span<const Bits> counterexamples, std::uint64_t seed);

  /// Tries candidates, and then proves the most promising if it can afford to. `done` is how far the chain is through
  /// its life, from 0 to 1. Returns how many it tried, which is fewer only if the meter stopped it.
  std::uint64_t walk(std::uint64_t evaluations, double temperature, double done, Meter& meter);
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

  Tail current_tail();
  [[nodiscard]] std::optional<Classes> freeze_prefix();
  void set_up_tests();
  void refresh();
  void step(double temperature, MoveCounts& counts);
  void adopt_current();
  void review(double done);
  void prove_pick();

  Aim goal_;
  Layout layout_;
  Random random_;
  Expander expander_;
  Mover mover_;
  Objective objective_;
  Checker checker_;
  ProofBudget budget_;

  Freeze freeze_;
  std::size_t frozen_ = 0;
  std::vector<Gene> prefix_;

  Genome current_;
  Genome candidate_;
  Parts parts_;        ///< Of the current genome.
  double energy_ = 0;  ///< Its objective.
  std::optional<Pick> pick_;
  std::optional<Find> best_;
};

}  // namespace axmed
