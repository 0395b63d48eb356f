/// Scores candidates on a test set, one slice of 1024 inputs at a time, and stops as soon as a candidate has lost. The
/// scorer keeps the current network's running totals, so that a candidate can be compared after every slice.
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
  /// With `drops_early`, the scorer also drops a candidate that is clearly behind the current network on the slices so
  /// far. That loses a good candidate now and then, and saves most of the work on the many bad candidates.
  Scorer(int wires, bool drops_early) : scratch_(wires), drops_early_(drops_early) {}

  /// Replaces the test set, and scores the current network on the new tests.
  void load(TestSet tests, Tail current);
  /// Scores the current network again. Returns, for each word of the tests, a bit mask of the wrong answers.
  std::vector<std::uint64_t> rescore(Tail current);

  /// Returns the candidate's score, or nothing if the score is over `limit` or the candidate is dropped early.
  [[nodiscard]] std::optional<Score> score(Tail candidate, double limit);
  /// Makes the candidate last scored the current network.
  void accept() { current_.swap(candidate_); }
  [[nodiscard]] Score current() const { return current_.empty() ? 0 : current_.back(); }

 private:
  std::vector<Slice> scratch_;
  bool drops_early_;
  TestSet tests_;
  /// Entry i of each of these four vectors covers slices 0 to i. The first two vectors are running scores.
  std::vector<Score> current_;
  std::vector<Score> candidate_;
  std::vector<double> share_;   ///< The share of the whole score that is expected to fall in those slices.
  std::vector<double> margin_;  ///< The lag that is put down to chance. It is infinite without `drops_early_`.
};

}  // namespace axmed
