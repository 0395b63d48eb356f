/// A logarithm and an exponential that give the same bits on every processor. The C library picks its log and exp by
/// processor, and the results can differ in the last bit, which is enough to send a seeded search another way. These
/// functions use only operations whose results IEEE 754 fixes. They are accurate to about six digits.
#pragma once

#include <bit>
#include <cstdint>

namespace axmed {

/// Returns the natural logarithm of a positive, normal `x`. It splits x into mantissa * 2^exponent, with the mantissa
/// between sqrt(1/2) and sqrt(2), and sums four terms of log(mantissa) = 2 (s + s^3 / 3 + s^5 / 5 + ...), where s =
/// (mantissa - 1) / (mantissa + 1).
inline double portable_log(double x) {
  constexpr std::uint64_t root_half = 0x3fe6a09e667f3bcd;
  const auto bits = std::bit_cast<std::uint64_t>(x);
  const std::int64_t exponent = static_cast<std::int64_t>(bits - root_half) >> 52;
  const auto mantissa = std::bit_cast<double>(bits - (static_cast<std::uint64_t>(exponent) << 52));
  const double s = (mantissa - 1) / (mantissa + 1);
  const double s2 = s * s;
  return static_cast<double>(exponent) * 0.6931471805599453 + s * (2 + s2 * (2.0 / 3 + s2 * (0.4 + s2 * (2.0 / 7))));
}

/// Returns e^x, after clamping `x` to the range from -60 to 60. It splits e^x into 2^k * e^r, where k is the integer
/// nearest to x / log(2), and sums the Taylor series of e^r. `whole` is k + 1023, the exponent field of the double 2^k.
inline double portable_exp(double x) {
  const double twos = (x < -60 ? -60 : x > 60 ? 60 : x) * 1.4426950408889634;
  const auto whole = static_cast<std::int64_t>(twos + 1023.5);
  const double r = (twos - static_cast<double>(whole - 1023)) * 0.6931471805599453;
  const double series = 1 + r * (1 + r * (0.5 + r * (1.0 / 6 + r * (1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720))))));
  return series * std::bit_cast<double>(whole << 52);
}

}  // namespace axmed
