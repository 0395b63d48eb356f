/// A pass, made ready to run.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "axmed/image.hpp"
#include "image/filter/passes.hpp"
#include "support/vectors.hpp"

namespace axmed {

/// Zeroed, and aligned to pass_step.
class AlignedBytes {
 public:
  explicit AlignedBytes(std::ptrdiff_t bytes) : bytes_(bytes + pass_step) {}
  [[nodiscard]] unsigned char* data() {
    return bytes_.data() + (0 - reinterpret_cast<std::uintptr_t>(bytes_.data())) % pass_step;
  }

 private:
  std::vector<unsigned char> bytes_;
};

/// The scratch that a strip needs for so many carried rows. It starts as zeros.
[[nodiscard]] constexpr std::ptrdiff_t carried_bytes(std::ptrdiff_t strip, int rows) {
  return rows == 0 ? 0 : (strip + pass_step) * rows + pass_step;
}

/// The pointers are to the strip's first byte. Machine code reads this struct.
struct KernelCall {
  const unsigned char* const* sources;
  unsigned char* const* outputs;
  unsigned char* scratch;       ///< The stored or the carried rows, aligned to pass_step.
  std::ptrdiff_t bytes;         ///< A positive multiple of pass_step.
  std::ptrdiff_t source_ahead;  ///< From a source to one that will be wanted soon. Only a hint.
  std::ptrdiff_t output_ahead;
};

/// Returns whether a watched value was a NaN. Denormals must not count as zero while it runs.
using Kernel = std::function<bool(const KernelCall&)>;

[[nodiscard]] Kernel interpreted_kernel(const Pass& pass, SampleType type);

/// Empty where there is no AVX2, or the system does not let a program make code.
[[nodiscard]] Kernel jit_kernel(const Pass& pass, SampleType type);

/// Empty in a build without asmjit.
[[nodiscard]] std::string asmjit_version();

[[nodiscard]] inline int jit_vector_bytes() { return vectors() == Vectors::avx512 ? 64 : 32; }

/// Empty unless the pass is one of the few that were compiled with the library, for this type.
[[nodiscard]] Kernel precompiled_kernel(const Pass& pass, SampleType type);

/// The fastest kernel that needs no code to be made. It does not apply a threshold.
[[nodiscard]] inline Kernel portable_kernel(const Pass& pass, SampleType type) {
  Kernel kernel = precompiled_kernel(pass, type);
  return kernel ? kernel : interpreted_kernel(pass, type);
}

[[nodiscard]] inline Kernel best_kernel(const Pass& pass, SampleType type) {
  Kernel kernel = jit_kernel(pass, type);
  return kernel ? kernel : portable_kernel(pass, type);
}

/// Floats without a sign bit have the order of their bits, and some processors compare integers twice as fast. These
/// two are empty on the others. Their kernels return true for a sign bit too, and then their outputs are wrong.
[[nodiscard]] Kernel jit_kernel_for_positive_floats(const Pass& pass);
[[nodiscard]] Kernel precompiled_kernel_for_positive_floats(const Pass& pass);

/// For tests and benchmarks: whether filters made from now on may use machine code.
void allow_jit(bool allowed);

}  // namespace axmed
