/// Recognises missing samples by their bits: NaNs, and samples that equal a no-data value.
#pragma once

#include <cstdint>
#include <optional>

#include "axmed/image.hpp"

namespace axmed {

/// A test on a sample's bits, read as a signed integer of the same width. It serves every sample type, because a member
/// that does not apply to the type makes its half of the test false.
struct MissingValues {
  MissingValues() = default;
  /// `no_data`, if it is set, holds the bytes of one sample.
  MissingValues(SampleType type, const unsigned char* no_data);

  std::int64_t magnitude = 0;  ///< For floats, all bits but the sign.
  std::int64_t infinity = 0;   ///< For floats, the bits of infinity. A greater magnitude is a NaN.
  std::int64_t compared = 0;   ///< The bits that must equal `value`. They leave out the sign of a floating-point zero.
  std::int64_t value = 1;

  [[nodiscard]] bool has_no_data() const { return compared != 0; }
  [[nodiscard]] bool operator()(std::int64_t bits) const {
    return (bits & magnitude) > infinity || (bits & compared) == value;
  }
};

/// Calls `visit` with a zero of the signed integer type that is as wide as a sample, and returns the result.
template <class Visit>
decltype(auto) with_bits(SampleType type, Visit&& visit) {
  const std::size_t bytes = PixelFormat{type}.sample_bytes();
  if (bytes == 1) return visit(std::int8_t{});
  if (bytes == 2) return visit(std::int16_t{});
  if (bytes == 4) return visit(std::int32_t{});
  return visit(std::int64_t{});
}

/// Returns the bits of sample number `index`, as MissingValues takes them.
[[nodiscard]] std::int64_t bits_at(SampleType type, const unsigned char* samples, std::ptrdiff_t index);

/// Returns whether any of `count` floating-point samples is a NaN. With `or_sign`, a set sign bit also counts.
[[nodiscard]] bool has_nan(SampleType type, const unsigned char* samples, std::ptrdiff_t count, bool or_sign = false);

}  // namespace axmed
