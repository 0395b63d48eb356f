/// Chooses at run time which vector (SIMD) instructions to use. Highway has a dispatcher for this, but the dispatcher
/// is in Highway's shared library, which spends several milliseconds on measuring a clock whenever it is loaded. So
/// axmed uses only Highway's headers, and dispatches here.
#pragma once

namespace axmed {

/// Levels of vector instructions, in ascending order. `baseline` is the target that the whole build is compiled for.
enum class Vectors { baseline, sse4, avx2, avx512 };

/// Returns the best level that the processor supports, but no more than the limit set by limit_vectors().
[[nodiscard]] Vectors vectors();

/// Limits the level that vectors() returns, in the whole process. This is meant for tests and benchmarks.
void limit_vectors(Vectors most);

/// Whether the instruction PDEP is fast, on a processor that has AVX2.
[[nodiscard]] bool has_fast_pdep();

/// Returns the best version of a function that vectors() allows. A version that was not compiled is passed as null.
template <class Function>
[[nodiscard]] Function* best_version(Function* baseline, decltype(baseline) sse4, decltype(baseline) avx2,
                                     decltype(baseline) avx512) {
  const Vectors best = vectors();
  if (best >= Vectors::avx512 && avx512 != nullptr) return avx512;
  if (best >= Vectors::avx2 && avx2 != nullptr) return avx2;
  return best >= Vectors::sse4 && sse4 != nullptr ? sse4 : baseline;
}

}  // namespace axmed

/// Selects the version to call of a function that Highway has compiled for each target. Use it as
/// `AXMED_VECTORISED(name)(arguments)`.
#define AXMED_VECTORISED(name) \
  best_version(&HWY_STATIC_DISPATCH(name), HWY_CHOOSE_SSE4(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name))
