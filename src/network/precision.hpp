/// Reduced precision: circuits that look at only the top bits of each value, and the error in value that this causes.
///
/// Dropping low bits commutes with minimum and maximum, so a network that compares only the top bits of its values
/// still gets the top bits of its result right. That bounds the error for every input.
#pragma once

#include <cmath>

#include "axmed/network.hpp"

namespace axmed {

/// How many of a value's top bits a circuit uses. At most one member is nonzero, and that member is less than the bit
/// width. If both are 0, the circuit has full precision.
struct Precision {
  /// The number of top bits that are carried through the circuit. The output's other bits are set to binary 100..., the
  /// middle of their range.
  int keep_bits = 0;
  /// The number of top bits that are compared, while whole words are moved. If those bits tie, a node does not swap.
  int compare_bits = 0;

  /// Builds a Precision from the two options, for values of `width` bits. Throws InputError if both options are given,
  /// or if the number of bits is not from 1 to `width`.
  [[nodiscard]] static Precision of(std::optional<int> keep, std::optional<int> compare, int width) {
    if (keep && compare) throw InputError("give `keep_bits` or `compare_bits`, not both");
    const int bits = keep.value_or(compare.value_or(width));
    if (bits < 1 || bits > width) {
      throw InputError(std::string(keep ? "`keep_bits`" : "`compare_bits`") + " must be from 1 to the " +
                       std::to_string(width) + " bits of a value");
    }
    return bits == width ? Precision() : Precision{keep.value_or(0), compare.value_or(0)};
  }

  /// These two return a member in the form of its option, which is unset for full precision.
  [[nodiscard]] std::optional<int> kept() const { return keep_bits != 0 ? std::optional(keep_bits) : std::nullopt; }
  [[nodiscard]] std::optional<int> compared() const {
    return compare_bits != 0 ? std::optional(compare_bits) : std::nullopt;
  }
  /// Whether the precision is reduced.
  explicit operator bool() const { return keep_bits + compare_bits > 0; }
  /// Returns the number of low bits that are not compared.
  [[nodiscard]] int ignored(int width) const { return *this ? width - keep_bits - compare_bits : 0; }
  /// Returns the largest difference from the output of the same network at full width, in units of the lowest bit. If
  /// the network has at least one node, some input reaches this bound.
  [[nodiscard]] double max_error(int width) const {
    return keep_bits > 0 ? std::ldexp(1, ignored(width) - 1) : std::ldexp(1, ignored(width)) - 1;
  }
  friend bool operator==(const Precision&, const Precision&) = default;
};

/// A MinMax algebra that orders values by `top(value)` alone. Values that tie are not swapped.
template <class T, class Top>
struct OrderedBy {
  using Value = T;
  Top top;
  std::pair<T, T> min_max(const T& a, const T& b) { return top(b) < top(a) ? std::pair{b, a} : std::pair{a, b}; }
};

/// Evaluates a network whose nodes compare `top(value)` but move whole values, as a circuit with `compare_bits` does.
template <class T, class Top>
[[nodiscard]] T evaluate_by(const Network& net, const std::vector<T>& inputs, Top top) {
  OrderedBy<T, Top> algebra{top};
  return evaluate(net, algebra, std::span(inputs));
}

}  // namespace axmed
