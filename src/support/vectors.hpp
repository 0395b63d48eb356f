/// Which vector instructions to use. Highway's own dispatch is in its shared library, which spends several milliseconds
/// on measuring a clock whenever it is loaded; so only its headers are used.
#pragma once

namespace axmed {

enum class Vectors { baseline, sse4, avx2, avx512 };

/// The best that the processor has, within the limit.
[[nodiscard]] Vectors vectors();

/// For tests and benchmarks.
void limit_vectors(Vectors most);

template <class Function>
[[nodiscard]] Function* best_version(Function* baseline, decltype(baseline) sse4, decltype(baseline) avx2,
                                     decltype(baseline) avx512) {
  const Vectors best = vectors();
  if (best >= Vectors::avx512 && avx512 != nullptr) return avx512;
  if (best >= Vectors::avx2 && avx2 != nullptr) return avx2;
  return best >= Vectors::sse4 && sse4 != nullptr ? sse4 : baseline;
}

}  // namespace axmed

/// The version to call of a function that Highway has compiled for each target.
#define AXMED_VECTORISED(name) \
  best_version(&HWY_STATIC_DISPATCH(name), HWY_CHOOSE_SSE4(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name))
