/// Binary inputs with their right answers, in slices, for scoring candidates.
///
/// Q is a weighted count of wrong answers: an input whose weight is j steps past the threshold counts (2j-1) / C(n,w).
/// So one kernel serves for Q, exact or sampled, and for counting the inputs that break a limit on the distance.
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

  /// Adds one word of up to 64 inputs, each of which counts `mass` when it is answered wrongly.
  void add(std::span<const Bits> inputs, Score mass);

  [[nodiscard]] std::size_t slices() const { return masses_.size(); }
  [[nodiscard]] std::size_t words() const { return words_; }
  [[nodiscard]] Score mass(std::size_t word) const { return masses_[word / Slice::words][word % Slice::words]; }

  /// The mass of the wrong answers in one slice. `scratch` holds a slice for each wire.
  [[nodiscard]] Score score(std::size_t slice, std::span<const Gene> gates, Wire output, Slice* scratch) const;
  /// The lanes of each word that are answered wrongly.
  [[nodiscard]] std::vector<std::uint64_t> errors_by_word(std::span<const Gene> gates, Wire output,
                                                          Slice* scratch) const;

 private:
  [[nodiscard]] const Slice* wires(std::size_t slice) const { return &planes_[slice * (layout_.wires + 1)]; }

  Layout layout_;
  std::vector<Gene> prefix_;
  std::vector<Slice> planes_;  ///< For each slice: the wires, then the right answer.
  std::vector<std::array<Score, Slice::words>> masses_;
  std::size_t words_ = 0;
};

}  // namespace axmed
