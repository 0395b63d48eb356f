/// A seeded random number generator that gives the same numbers on every platform, which the standard library's
/// distributions do not.
#pragma once

#include <cstdint>
#include <utility>

namespace axmed {

/// Steele, Lea and Flood's SplitMix64.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(scramble(seed)) {}

  /// SplitMix64's mixing function, which maps 64-bit numbers one to one.
  static std::uint64_t scramble(std::uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

  std::uint64_t next() { return scramble(state_ += stride); }
  /// Advances the generator, in constant time, as if next() had been called `numbers` times.
  void skip(std::uint64_t numbers) { state_ += numbers * stride; }

  /// Uniform in [0, bound).
  template <class Integer>
  Integer below(Integer bound) {
    __extension__ using Wide = unsigned __int128;
    return static_cast<Integer>((Wide{next()} * static_cast<std::uint64_t>(bound)) >> 64);
  }

  /// Uniform in (0, 1].
  double unit() { return static_cast<double>((next() >> 11) + 1) * 0x1p-53; }

  bool coin() { return (next() >> 63) != 0; }

  /// Puts the items in a random order, by the Fisher-Yates shuffle.
  template <class Sequence>
  void shuffle(Sequence& items) {
    for (std::size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  static constexpr std::uint64_t stride = 0x9e3779b97f4a7c15;
  std::uint64_t state_;
};

}  // namespace axmed
