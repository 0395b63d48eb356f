/// Chooses the binary inputs on which a walker tests its candidates: one input from every class, or a random sample.
/// The weight of an input is its number of ones. The threshold is the greatest weight whose right answer is 0.
#pragma once

#include <optional>
#include <vector>

#include "analysis/pattern_table.hpp"
#include "search/test_set.hpp"
#include "support/random.hpp"

namespace axmed {

/// The score of a Q of 1.
inline constexpr double score_per_q = 0x1p44;

/// The classes of inputs that a frozen prefix cannot tell apart, each with its size and one example. A class needs only
/// one test. A few layers often leave so few classes that all can be tested, and then nothing is estimated.
using Classes = std::vector<PatternTable::Row>;

/// Returns the classes that the gates of `prefix` leave, or nothing if there are more than `limit`.
[[nodiscard]] std::optional<Classes> classes_after(const Layout& layout, std::span<const Gene> prefix,
                                                   std::size_t limit);

/// Returns tests that score Q on every class. The classes that are most likely to show errors come first. Classes of
/// similar mass share a word and get their mean mass, which rounds each mass by a few percent.
[[nodiscard]] TestSet q_tests(const Layout& layout, std::vector<Gene> prefix, const Classes& classes);

/// Returns the weights that decide whether a network keeps within `distance` ranks of its target. A network is
/// monotone, so it is enough that weight threshold - distance always gives 0, and weight threshold + 1 + distance
/// always gives 1. A weight on which no network can err is left out.
[[nodiscard]] std::vector<int> deciding_weights(const Layout& layout, int distance);

/// Returns a uniformly random input of `inputs` bits, of which exactly `weight` are 1.
[[nodiscard]] Bits random_input(int inputs, int weight, Random& random);

/// Draws stratified samples for estimating Q. Each weight gets a share of the sample in proportion to the standard
/// deviation that it contributes (Neyman allocation). That deviation is taken as share_of_q(weight) * sqrt(error rate),
/// with the error rate that the walker's network had on the previous sample.
class Sampler {
 public:
  /// Draws a sample of about `slices` slices. Until learn() has been called, all weights get equal shares.
  [[nodiscard]] TestSet draw(const Layout& layout, std::vector<Gene> prefix, std::size_t slices, Random& random);
  /// Estimates the error rate of each weight, from a network's errors on the last sample drawn.
  void learn(const Layout& layout, const std::vector<std::uint64_t>& errors_by_word);
  [[nodiscard]] bool has_learnt() const { return !error_rate_.empty(); }

 private:
  std::vector<double> error_rate_;   ///< By weight.
  std::vector<int> weight_of_word_;  ///< For each word of the last sample, the weight of its inputs.
};

}  // namespace axmed
