/// The pool: the binary inputs that a chain must answer rightly to keep its limit on distance, each with a penalty for
/// a wrong answer.
///
/// Penalties start low, so that a chain can pass through networks that err a little: such networks connect one exact
/// network to the next. An input's penalty rises for as long as the input is answered wrongly, until the chain finds a
/// repair. All penalties sink again while every answer is right. The inputs with the highest penalties are tested
/// first, and they reject most candidates.
#pragma once

#include <set>
#include <vector>

#include "search/scorer.hpp"
#include "search/tuning.hpp"

namespace axmed {

/// The score of one unit of energy.
inline constexpr double score_per_unit = 1 << 16;

class Pool {
 public:
  explicit Pool(int wires) : scorer_(wires, false) {}

  /// Sets the frozen prefix. With `forget`, the pool is emptied. Otherwise the pool keeps its inputs and their
  /// penalties, but only one of any inputs that the new prefix cannot tell apart.
  void set_prefix(const Layout& layout, std::vector<Gene> prefix, bool forget);
  /// Adds inputs, except those that the prefix cannot tell from an input already in the pool. The new inputs are tested
  /// from the next load() or review() on.
  void add(std::span<const Bits> inputs);
  /// Packs the inputs into words of similar penalty, highest penalty first, and scores the current network on them.
  void load(Tail current);
  /// Lets every penalty fade, raises the penalties of the inputs that `current` answers wrongly, and calls load().
  /// `base` is the new base penalty, in units of energy, which is the lowest that an input can have.
  void review(Tail current, double base);

  [[nodiscard]] Scorer& scorer() { return scorer_; }
  /// Returns the sum of the current network's penalties, in units of energy.
  [[nodiscard]] double energy() const { return static_cast<double>(scorer_.current()) / score_per_unit; }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::vector<Bits> inputs() const;

 private:
  struct Entry {
    Bits input = 0;
    double penalty = 1;  ///< As a multiple of `base_`.
  };

  [[nodiscard]] Bits after_prefix(Bits input) const;

  Layout layout_;
  std::vector<Gene> prefix_;
  std::vector<Entry> entries_;            ///< In the order of the tests.
  std::vector<std::size_t> word_starts_;  ///< The first entry of each word.
  double base_ = tuning.penalties.first;
  std::set<Bits> patterns_;  ///< after_prefix() of every entry, for finding duplicates.
  Scorer scorer_;
};

}  // namespace axmed
