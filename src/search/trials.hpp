/// Chooses the inputs on which a walker tries its candidates.
#pragma once

#include <optional>
#include <vector>

#include "analysis/pattern_table.hpp"
#include "search/test_set.hpp"
#include "support/random.hpp"

namespace axmed {

/// The score of a Q of 1.
inline constexpr double score_per_q = 0x1p44;

/// The inputs that a frozen prefix cannot tell apart need only one test between them. A few layers often leave so few
/// classes that all can be tested, and then nothing is estimated.
using Classes = std::vector<PatternTable::Row>;

[[nodiscard]] std::optional<Classes> classes_after(const Layout& layout, std::span<const Gene> prefix,
                                                   std::size_t limit);

/// Scores Q on every class, the most likely first, with masses rounded by a few percent.
[[nodiscard]] TestSet q_tests(const Layout& layout, std::vector<Gene> prefix, const Classes& classes);

/// The weights that decide whether a network keeps within a distance.
[[nodiscard]] std::vector<int> deciding_weights(const Layout& layout, int distance);

[[nodiscard]] Bits random_input(int inputs, int weight, Random& random);

/// Draws samples for estimating Q. Each weight gets a share in proportion to its part in the estimate's spread
/// (Neyman's rule), judged by how the walker's network did on the sample before.
class Sampler {
 public:
  [[nodiscard]] TestSet draw(const Layout& layout, std::vector<Gene> prefix, std::size_t slices, Random& random);
  /// Takes the errors on the last sample drawn.
  void learn(const Layout& layout, const std::vector<std::uint64_t>& errors_by_word);
  [[nodiscard]] bool has_learnt() const { return !error_rate_.empty(); }

 private:
  std::vector<double> error_rate_;  ///< By weight.
  std::vector<int> weight_of_word_;
};

}  // namespace axmed
