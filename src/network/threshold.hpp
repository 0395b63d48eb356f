/// Checks on the options of the switching filter, in which a network's output replaces the centre pixel only where the
/// two differ by more than a threshold.
#pragma once

#include <fmt/format.h>

#include <cfloat>
#include <cmath>

#include "axmed/network.hpp"

namespace axmed {

/// Throws InputError unless the window has a centre pixel, which requires an odd width and an odd height.
inline void check_has_centre(const Footprint& footprint) {
  const auto [width, height] = footprint.window();
  if (width % 2 == 0 || height % 2 == 0)
    throw InputError(fmt::format("a `threshold` keeps the centre, and a {}x{} window has none", width, height));
}

/// Throws InputError unless `threshold` fits values of `bits` bits. For integers, the threshold must be a whole number
/// from 0 to 2^bits - 1, and less than 2^53, the limit of exact integers in a double. With `of_floats`, the threshold
/// may be any number from 0 to the type's largest finite value.
inline void check_threshold(double threshold, int bits, bool of_floats = false) {
  const double most = of_floats ? (bits == 32 ? FLT_MAX : DBL_MAX) : std::ldexp(1, std::min(bits, DBL_MANT_DIG)) - 1;
  if (threshold >= 0 && threshold <= most && (of_floats || threshold == std::floor(threshold))) return;
  throw InputError(fmt::format("the `threshold` {} does not fit values of {} bits; it is a {}number from 0 to {}",
                               threshold, bits, of_floats ? "" : "whole ", most));
}

}  // namespace axmed
