/// A test set, with the current network's running totals on it, against which candidates are judged.
#pragma once

#include <optional>
#include <vector>

#include "search/test_set.hpp"
#include "search/tuning.hpp"

namespace axmed {

/// The gates after the frozen prefix, and the wire that is read at the end.
struct Tail {
  std::span<const Gene> gates;
  Wire output = 0;
};

class Scorer {
 public:
  /// With `drops_early` it also drops a candidate once it is clearly behind the current network on the slices so far.
  /// That loses a good one now and then, and saves most of the work on the many bad ones.
  Scorer(int wires, bool drops_early) : scratch_(wires), drops_early_(drops_early) {}

  void load(TestSet tests, Tail current);
  /// Scores the current network afresh, and returns its errors in each word.
  std::vector<std::uint64_t> rescore(Tail current);

  /// The candidate's score, unless it is over `limit`.
  [[nodiscard]] std::optional<Score> score(Tail candidate, double limit);
  /// Makes the candidate last scored the current network.
  void accept() { current_.swap(candidate_); }
  [[nodiscard]] Score current() const { return current_.empty() ? 0 : current_.back(); }

 private:
  std::vector<Slice> scratch_;
  bool drops_early_;
  TestSet tests_;
  /// All by slice, up to and including that slice.
  std::vector<Score> current_;
  std::vector<Score> candidate_;
  std::vector<double> share_;   ///< Of the whole score.
  std::vector<double> margin_;  ///< For chance.
};

}  // namespace axmed
