/// The inputs on which a chain must not err, each with a penalty for erring on it.
///
/// Penalties start low, so that a chain can pass through networks that err a little: those join one exact network to
/// the next. An input's penalty rises for as long as it is answered wrongly, until the chain finds a repair, and all
/// penalties sink again while none is. The dearest inputs are tried first, and they reject most candidates.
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

  /// Keeps the inputs, and their penalties, unless `forget`.
  void set_prefix(const Layout& layout, std::vector<Gene> prefix, bool forget);
  /// Passes over inputs that the prefix cannot tell from one already here. Takes effect at the next load() or
  /// review().
  void add(std::span<const Bits> inputs);
  void load(Tail current);
  /// `base` is the lowest penalty.
  void review(Tail current, double base);

  [[nodiscard]] Scorer& scorer() { return scorer_; }
  [[nodiscard]] double energy() const { return static_cast<double>(scorer_.current()) / score_per_unit; }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::vector<Bits> inputs() const;

 private:
  struct Entry {
    Bits input = 0;
    double penalty = 1;  ///< As a multiple of the lowest.
  };

  [[nodiscard]] Bits after_prefix(Bits input) const;

  Layout layout_;
  std::vector<Gene> prefix_;
  std::vector<Entry> entries_;            ///< In the order of the tests.
  std::vector<std::size_t> word_starts_;  ///< The first entry of each word.
  double base_ = tuning.penalties.first;
  std::set<Bits> patterns_;
  Scorer scorer_;
};

}  // namespace axmed
