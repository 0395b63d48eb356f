/// Error in value. Cutting off low bits commutes with minimum and maximum, so a network that looks only at the top bits
/// of its values gets the top bits of its result right. That bounds the error for every input.
#pragma once

#include <cmath>

#include "axmed/network.hpp"

namespace axmed {

/// At most one is set, and it is below the width.
struct Precision {
  int keep_bits = 0;     ///< Only so many are carried, and the others become 100...
  int compare_bits = 0;  ///< Only so many are compared, and whole words move. Where those tie, a node swaps nothing.

  /// Throws InputError for both, or for more bits than there are.
  [[nodiscard]] static Precision of(std::optional<int> keep, std::optional<int> compare, int width) {
    if (keep && compare) throw InputError("give `keep_bits` or `compare_bits`, not both");
    const int bits = keep.value_or(compare.value_or(width));
    if (bits < 1 || bits > width) {
      throw InputError(std::string(keep ? "`keep_bits`" : "`compare_bits`") + " must be from 1 to the " +
                       std::to_string(width) + " bits of a value");
    }
    return bits == width ? Precision() : Precision{keep.value_or(0), compare.value_or(0)};
  }

  explicit operator bool() const { return keep_bits + compare_bits > 0; }
  /// The low bits that are not looked at.
  [[nodiscard]] int ignored(int width) const { return *this ? width - keep_bits - compare_bits : 0; }
  /// Against the same network at full width, in units of the lowest bit. Some input reaches it, if the network has a
  /// node.
  [[nodiscard]] double max_error(int width) const {
    return keep_bits > 0 ? std::ldexp(1, ignored(width) - 1) : std::ldexp(1, ignored(width)) - 1;
  }
  friend bool operator==(const Precision&, const Precision&) = default;
};

/// Nodes that compare only the top of their values.
template <class T, class Top>
struct OrderedBy {
  using Value = T;
  Top top;
  std::pair<T, T> min_max(const T& a, const T& b) { return top(b) < top(a) ? std::pair{b, a} : std::pair{a, b}; }
};

template <class T, class Top>
[[nodiscard]] T evaluate_by(const Network& net, const std::vector<T>& inputs, Top top) {
  OrderedBy<T, Top> algebra{top};
  return evaluate(net, algebra, std::span(inputs));
}

}  // namespace axmed
