/// Counting ones with full adders, a weight at a time.
#pragma once

#include "rtl/module.hpp"

namespace axmed {

struct Addend {
  rtl::Value bit;
  double ready = 0;  ///< In XOR delays.
};

enum class AdderStyle {
  small,  ///< The carry reuses the sum's first XOR.
  fast,   ///< The carry is a majority gate of its own.
};

/// Adds the bits of one weight, and 1 if `plus_one`, which needs two bits, always taking those that are ready first.
/// Returns the sum's bit, and leaves the carries in their place.
rtl::Value add_column(rtl::Module& m, int weight, std::vector<Addend>& bits, bool plus_one, AdderStyle style);

/// The bits of a word, all ready at once.
[[nodiscard]] std::vector<Addend> addends_of(rtl::Value word);
[[nodiscard]] rtl::Value any_of(rtl::Module& m, const std::vector<Addend>& bits);

}  // namespace axmed
