/// Counts the ones among many bits with a tree of full adders. The tree is built one column at a time, where a column
/// is the set of bits that have the same weight (1, 2, 4, ...).
#pragma once

#include "rtl/module.hpp"

namespace axmed {

/// A bit that is still to be added.
struct Addend {
  rtl::Value bit;
  double ready = 0;  ///< The estimated time at which the bit settles, in delays of an XOR gate.
};

/// How a full adder computes its carry.
enum class AdderStyle {
  small,  ///< The carry reuses the sum's first XOR.
  fast,   ///< The carry is a separate majority gate.
};

/// Adds up `bits`, which all have the same weight, and returns the sum's bit of that weight. On return, `bits` holds
/// the carries, which have twice the weight. Each adder takes the bits that are ready first, to keep the tree fast.
///
/// With `plus_one`, a constant 1 is added too, and there must be at least two bits. `weight` is used only in the names
/// and the heading of the generated code.
rtl::Value add_column(rtl::Module& m, int weight, std::vector<Addend>& bits, bool plus_one, AdderStyle style);

/// Returns the bits of a word, all ready at time 0.
[[nodiscard]] std::vector<Addend> addends_of(rtl::Value word);
/// Returns the OR of the bits.
[[nodiscard]] rtl::Value any_of(rtl::Module& m, const std::vector<Addend>& bits);

}  // namespace axmed
