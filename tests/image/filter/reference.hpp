/// What the tests of the filter share.
#pragma once

#include <algorithm>
#include <cmath>

#include "axmed/image.hpp"
#include "helpers/helpers.hpp"
#include "image/filter/kernel.hpp"

namespace axmed::test {

inline constexpr int sample_types = 10;

/// Walks out from the edge, turning at each end: slow, but plainly what SciPy describes.
inline int outside(int place, int size, Border border) {
  if (border == Border::constant && (place < 0 || place >= size)) return -1;
  while (border == Border::wrap && (place < 0 || place >= size)) place += place < 0 ? size : -size;
  if (border == Border::replicate || size == 1) return std::clamp(place, 0, size - 1);
  const int edge = border == Border::reflect ? 1 : 0;
  while (place < 0 || place >= size) place = place < 0 ? -place - edge : 2 * (size - 1) - place + edge;
  return place;
}

/// Floats come as all positive, with signs from some row on, and with NaNs.
template <class Sample>
std::vector<Sample> noise(std::size_t size, Random& random) {
  const std::size_t odd_from = random.below(2 * size);
  const bool nans = random.coin();
  std::vector<Sample> samples(size);
  for (std::size_t i = 0; i < size; ++i) {
    samples[i] = static_cast<Sample>(std::is_integral_v<Sample> ? random.next() : random.below(65536));
    if constexpr (std::is_floating_point_v<Sample>) {
      if (i == odd_from || (i > odd_from && random.below(8) == 0)) samples[i] = nans ? Sample{NAN} : -1 - samples[i];
    }
  }
  return samples;
}

/// Each test runs without generated code, and on the widest and the narrower machine code.
class ImageKernels : public testing::TestWithParam<int> {
 protected:
  void SetUp() override {
    if (GetParam() == 2 && vectors() < Vectors::avx512) GTEST_SKIP() << "the widest is already the narrower";
    allow_jit(GetParam() > 0);
    if (GetParam() == 2) limit_vectors(Vectors::avx2);
  }
  void TearDown() override {
    allow_jit(true);
    limit_vectors(Vectors::avx512);
  }
};

}  // namespace axmed::test
