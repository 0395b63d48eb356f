/// Binary inputs with their right answers, for scoring candidates. The inputs are bit-sliced: 64 inputs make a word,
/// and 16 words make a slice. A score is the sum of the masses of the inputs that are answered wrongly.
///
/// Q is such a sum. An input of weight w, which means w ones among the n inputs, has the mass (2j - 1) / C(n, w). Here
/// j is 1 for the two weights between which the right answer changes, 2 for the next weight on either side, and so on.
/// So one kernel serves for Q, exact or sampled, and for counting the inputs that break a limit on distance.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "analysis/counts.hpp"
#include "analysis/slices.hpp"
#include "search/genome.hpp"

namespace axmed {

/// Scores are integers, so that they do not depend on the order of a sum.
using Score = std::int64_t;

class TestSet {
 public:
  TestSet() = default;
  /// The inputs are stored as they are after `prefix`, so candidates need only run the gates that follow it.
  TestSet(const Layout& layout, std::vector<Gene> prefix);

  /// Adds one word of up to 64 inputs. A wrong answer to any one of the inputs adds `mass` to the score.
  void add(std::span<const Bits> inputs, Score mass);

  [[nodiscard]] std::size_t slices() const { return masses_.size(); }
  [[nodiscard]] std::size_t words() const { return words_; }
  [[nodiscard]] Score mass(std::size_t word) const { return masses_[word / Slice::words][word % Slice::words]; }

  /// Returns the total mass of the wrong answers in one slice. `scratch` must have a Slice for each wire.
  [[nodiscard]] Score score(std::size_t slice, std::span<const Gene> gates, Wire output, Slice* scratch) const;
  /// Returns a mask for each word, in which bit i is set if the word's input i is answered wrongly.
  [[nodiscard]] std::vector<std::uint64_t> errors_by_word(std::span<const Gene> gates, Wire output,
                                                          Slice* scratch) const;

 private:
  [[nodiscard]] const Slice* wires(std::size_t slice) const { return &planes_[slice * (layout_.wires + 1)]; }

  Layout layout_;
  std::vector<Gene> prefix_;
  std::vector<Slice> planes_;  ///< For each slice: the value of each wire after the prefix, then the right answer.
  std::vector<std::array<Score, Slice::words>> masses_;
  std::size_t words_ = 0;
};

}  // namespace axmed
