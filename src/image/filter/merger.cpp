/// Implements the odd-even merge. Every second element of each list goes into one smaller merge, half 0, and the
/// remaining elements go into half 1. One more level of comparators then interleaves the two results.
///
/// Half 0 always gets the first element of list `a`. The first element of list `b` can go to either half:
/// - With skew 1 it goes to half 0, which is then one position ahead of half 1.
/// - With skew 0 it goes to half 1, and the halves are level.
///
/// The last level compares element i of half 0 with element i - skew of half 1, which gives the elements 2i - skew and
/// 2i - skew + 1 of the result. Both skews merge correctly. Where only the middle of the result is wanted, choosing the
/// better skew at each level saves up to a quarter of the operations.
#include "image/filter/merger.hpp"

#include <algorithm>
#include <numeric>

namespace axmed {

std::array<Merger::Shape, 2> Merger::halves(Shape shape, int skew) {
  const auto [a, b, first, end] = shape;
  const auto half = [](int in_a, int in_b, int from, int to) {
    return Shape{in_a, in_b, std::clamp(from, 0, in_a + in_b), std::min(to, in_a + in_b)};
  };
  const int from = (first + skew) / 2;
  const int to = (end - 1 + skew) / 2 + 1;
  return {half((a + 1) / 2, (b + skew) / 2, from, to), half(a / 2, b - (b + skew) / 2, from - skew, to - skew)};
}

Merger::Choice Merger::best(Shape shape) {
  const auto [a, b, first, end] = shape;
  if (a == 0 || b == 0 || first >= end) return {0, 0};
  if (a + b == 2) return {end - first, 0};
  if (const auto found = known_.find(shape); found != known_.end()) return found->second;
  Choice least{1 << 30, 0};
  for (const int skew : {1, 0}) {
    const auto [ahead, behind] = halves(shape, skew);
    // The last level has `pairs` comparators, and costs one operation for each of their outputs that is wanted.
    const int pairs = std::min(ahead[0] + ahead[1] - skew, behind[0] + behind[1]);
    const int last_level = std::max(std::min(end, skew + 2 * pairs) - std::max(first, skew), 0);
    const int operations = last_level + best(ahead).operations + best(behind).operations;
    if (operations < least.operations) least = {operations, skew};
  }
  return known_[shape] = least;
}

Sorted Merger::merge(PassBuilder& pass, const Sorted& a, const Sorted& b, int first, int end) {
  if (first >= end) return {};
  if (a.empty() || b.empty()) return {(a.empty() ? b : a).begin() + first, (a.empty() ? b : a).begin() + end};
  const Shape shape{static_cast<int>(a.size()), static_cast<int>(b.size()), first, end};
  const int skew = best(shape).skew;
  const std::array<Shape, 2> parts = halves(shape, skew);
  std::array<Sorted, 2> sorted;
  for (int half = 0; half < 2; ++half) {
    std::array<Sorted, 2> lists;
    for (std::size_t i = half; i < a.size(); i += 2) lists[0].push_back(a[i]);
    for (std::size_t i = half ^ skew ^ 1; i < b.size(); i += 2) lists[1].push_back(b[i]);
    sorted[half] = merge(pass, lists[0], lists[1], parts[half][2], parts[half][3]);
  }
  // The last level. An element at either end may have no partner in the other half, and then needs no comparator.
  Sorted result;
  for (int i = (first + skew) / 2; 2 * i - skew < end; ++i) {
    Sorted pair;
    for (int half = 0; half < 2; ++half) {
      const int at = i - half * skew - parts[half][2];
      if (at >= 0 && at < std::ssize(sorted[half])) pair.push_back(sorted[half][at]);
    }
    if (pair.size() == 2) std::iota(pair.begin(), pair.end(), pass.node(pair[0], pair[1]));
    const int place = std::max(2 * i - skew, 0);
    for (int k = 0; k < std::ssize(pair); ++k) {
      if (place + k >= first && place + k < end) result.push_back(pair[k]);
    }
  }
  return result;
}

}  // namespace axmed
