/// Detects the processor's vector instructions with the compiler's built-in functions. Processors other than x86-64
/// always get the baseline.
#include "support/vectors.hpp"

#include <algorithm>
#include <atomic>

namespace axmed {
namespace {

std::atomic<Vectors> limit = Vectors::avx512;

/// Returns the best level that the processor supports. A level requires more than the extension that it is named after,
/// because Highway lets the compiler use further extensions, such as AES or BMI2, in that level's code.
Vectors detected() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("sse4.2") || !__builtin_cpu_supports("aes") || !__builtin_cpu_supports("pclmul"))
    return Vectors::baseline;
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma"))
    return Vectors::sse4;
  const bool wide =
      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  return wide ? Vectors::avx512 : Vectors::avx2;
#else
  return Vectors::baseline;
#endif
}

}  // namespace

Vectors vectors() {
  static const Vectors best = detected();
  return std::min(best, limit.load(std::memory_order_relaxed));
}

bool has_fast_pdep() {
#ifdef __x86_64__
  return !__builtin_cpu_is("amdfam15h") && !__builtin_cpu_is("amdfam17h");
#else
  return false;
#endif
}

void limit_vectors(Vectors most) { limit = most; }

}  // namespace axmed
