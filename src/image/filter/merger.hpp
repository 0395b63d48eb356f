/// Builds Batcher's odd-even merge of two sorted lists, reduced to the comparators that a range of the result needs.
#pragma once

#include <array>
#include <map>

#include "image/filter/passes.hpp"

namespace axmed {

/// Signals of a pass whose values are in ascending order.
using Sorted = std::vector<Signal>;

class Merger {
 public:
  /// Adds the comparators that merge `a` and `b` to `pass`. Returns the elements of the merged list from index `first`
  /// up to but not including `end`.
  [[nodiscard]] Sorted merge(PassBuilder& pass, const Sorted& a, const Sorted& b, int first, int end);

 private:
  /// A merging problem: the lengths of the two lists, and then `first` and `end` of the wanted range.
  using Shape = std::array<int, 4>;
  struct Choice {
    int operations;  ///< The minima and maxima that the whole merge computes.
    int skew;        ///< 0 or 1: how the lists are split. See merger.cpp.
  };

  /// Returns the two smaller merges into which `skew` splits a merge, each with the range that is needed from it.
  static std::array<Shape, 2> halves(Shape shape, int skew);
  /// Returns the skew that needs the fewest operations.
  Choice best(Shape shape);

  std::map<Shape, Choice> known_;  ///< The cached results of best().
};

}  // namespace axmed
