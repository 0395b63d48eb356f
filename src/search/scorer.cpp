/// Implements the scorer's early exit. A candidate may be worse than the current network by allowance = limit - current
/// score in all. The candidate is dropped after a slice if
///
///     candidate's running score - current_[slice] > allowance * share_[slice] + margin_[slice]
///
/// The margin is a multiple of the running score's standard deviation, which is estimated from the current network's
/// errors as the square root of the sum of errors * mass^2 over the words.
#include "search/scorer.hpp"

#include <cmath>

namespace axmed {

void Scorer::load(TestSet tests, Tail current) {
  tests_ = std::move(tests);
  rescore(current);
}

std::vector<std::uint64_t> Scorer::rescore(Tail current) {
  std::vector<std::uint64_t> errors = tests_.errors_by_word(current.gates, current.output, scratch_.data());
  current_.assign(tests_.slices(), 0);
  candidate_ = current_;
  share_.assign(tests_.slices(), 1);
  margin_.assign(tests_.slices(), HUGE_VAL);
  Score sum = 0;
  double variance = 0;
  double expected = 0;
  for (std::size_t word = 0; word < errors.size(); ++word) {
    const auto mass = static_cast<double>(tests_.mass(word));
    const double likely_errors = std::popcount(errors[word]) + tuning.energy.unseen_errors;
    sum += std::popcount(errors[word]) * tests_.mass(word);
    variance += likely_errors * mass * mass;
    expected += likely_errors * mass;
    const std::size_t slice = word / Slice::words;
    current_[slice] = sum;
    share_[slice] = expected;
    if (drops_early_) margin_[slice] = tuning.energy.drop_margin * std::sqrt(variance);
  }
  for (double& share : share_) share /= expected;
  return errors;
}

std::optional<Score> Scorer::score(Tail candidate, double limit) {
  const double allowance = limit - static_cast<double>(current());
  Score sum = 0;
  for (std::size_t slice = 0; slice < tests_.slices(); ++slice) {
    sum += tests_.score(slice, candidate.gates, candidate.output, scratch_.data());
    if (static_cast<double>(sum) > limit) return std::nullopt;
    if (static_cast<double>(sum - current_[slice]) > allowance * share_[slice] + margin_[slice]) return std::nullopt;
    candidate_[slice] = sum;
  }
  return sum;
}

}  // namespace axmed
