/// One annealing chain of the fast method. The walker draws moves, has the objective and the checker judge each
/// candidate, and remembers the most promising network. The objective and the checker work on estimates, so a network
/// only becomes the chain's best once the exact analysis has proved its figures.
#pragma once

#include <optional>

#include "search/checker.hpp"
#include "search/meter.hpp"
#include "search/moves.hpp"
#include "search/objective.hpp"

namespace axmed {

/// A proved network, together with its genome, from which a later chain can continue.
struct Find {
  Design design;
  Start start;
  std::vector<Bits> counterexamples;  ///< The inputs of the chain's pool, if the pool was incomplete.
};

/// Says how long a prefix of its start a chain freezes. The chain tries the `levels` in order, and freezes the genes up
/// to the first level that leaves at most `most_classes` classes of inputs, so that every class can be tested. If no
/// level does, the chain freezes the genes up to `fallback`.
struct Freeze {
  std::vector<Level> levels;
  Level fallback;
  std::size_t most_classes = 0;
};

class Walker {
 public:
  /// `counterexamples` are inputs from an earlier chain on the same network, with which an incomplete pool starts.
  Walker(const Aim& goal, Start start, Freeze freeze, std::span<const Bits> counterexamples, std::uint64_t seed);

  /// Runs one stride: tries `evaluations` candidates at one temperature, and then proves the most promising network if
  /// the budget for proofs allows. `done` is how far the chain is through its life, from 0 to 1. Returns the number of
  /// candidates tried, which is less than `evaluations` only if the meter stopped the search.
  std::uint64_t walk(std::uint64_t evaluations, double temperature, double done, Meter& meter);
  /// Ends the symmetry of a mirrored chain: afterwards, a gene and its mirror image change separately.
  void drop_mirror();
  /// Proves the pick if one is still waiting, and moves the chain's best network out of the walker.
  [[nodiscard]] std::optional<Find> finish();

  [[nodiscard]] const std::optional<Find>& best() const { return best_; }

 private:
  /// The most promising network since the last proof.
  struct Pick {
    Genome genome;
    Merit merit;
    int registers = 0;     ///< Decides between equal merits.
    double q = 0;          ///< The estimate of Q, before correction.
    bool checked = false;  ///< Whether a full check has shown that the genome keeps the limit on distance.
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
  std::size_t frozen_ = 0;    ///< The number of frozen genes at the front of every genome.
  std::vector<Gene> prefix_;  ///< The gates that the frozen genes stand for.

  Genome current_;
  Genome candidate_;
  Parts parts_;        ///< Of the current genome.
  double energy_ = 0;  ///< The objective's energy for the current genome, without the checker's penalties.
  std::optional<Pick> pick_;
  std::optional<Find> best_;
};

}  // namespace axmed
