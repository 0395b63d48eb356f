/// Batcher's merge, for only some places of the result.
#pragma once

#include <array>
#include <map>

#include "image/filter/passes.hpp"

namespace axmed {

using Sorted = std::vector<Signal>;

class Merger {
 public:
  /// The places from `first` to before `end`.
  [[nodiscard]] Sorted merge(PassBuilder& pass, const Sorted& a, const Sorted& b, int first, int end);

 private:
  /// The two lengths, and the places that are wanted.
  using Shape = std::array<int, 4>;
  struct Choice {
    int operations;
    int skew;
  };

  static std::array<Shape, 2> halves(Shape shape, int skew);
  Choice best(Shape shape);

  std::map<Shape, Choice> known_;
};

}  // namespace axmed
