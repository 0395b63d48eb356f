/// A kernel is a pass (see passes.hpp) that has been compiled for one sample type. There are three kinds: machine code
/// that is generated at run time (jit.cpp), code that was compiled with the library (precompiled.cpp), and an
/// interpreter (interpreter.cpp).
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "axmed/image.hpp"
#include "image/filter/passes.hpp"
#include "support/vectors.hpp"

namespace axmed {

/// A buffer that starts as zeros, and whose address is a multiple of pass_step.
class AlignedBytes {
 public:
  explicit AlignedBytes(std::ptrdiff_t bytes) : bytes_(bytes + pass_step) {}
  [[nodiscard]] unsigned char* data() {
    return bytes_.data() + (0 - reinterpret_cast<std::uintptr_t>(bytes_.data())) % pass_step;
  }

 private:
  std::vector<unsigned char> bytes_;
};

/// The bytes of scratch memory that a strip of `strip` bytes needs for `rows` carried rows. This memory must be zeroed
/// before the first call.
[[nodiscard]] constexpr std::ptrdiff_t carried_bytes(std::ptrdiff_t strip, int rows) {
  return rows == 0 ? 0 : (strip + pass_step) * rows + pass_step;
}

/// The arguments of one call of a kernel. `sources` and `outputs` hold one pointer for each row, which points to the
/// strip's first byte in that row. Generated machine code reads this struct.
struct KernelCall {
  const unsigned char* const* sources;
  unsigned char* const* outputs;
  unsigned char* scratch;       ///< The stored or the carried rows, aligned to pass_step.
  std::ptrdiff_t bytes;         ///< The width of the strip, a positive multiple of pass_step.
  std::ptrdiff_t source_ahead;  ///< A prefetch hint: bytes from a source row to a row that will be read soon.
  std::ptrdiff_t output_ahead;  ///< The same hint for the output rows.
};

/// Runs a pass along a strip, and returns whether a watched value was a NaN. The processor must not be set to treat
/// denormal numbers as zero while a kernel runs.
using Kernel = std::function<bool(const KernelCall&)>;

[[nodiscard]] Kernel interpreted_kernel(const Pass& pass, SampleType type);

/// Generates machine code for the pass. Returns an empty kernel if that is not possible: for example, if the processor
/// lacks AVX2, the system does not let a program generate code, the samples are 64-bit integers, or the pass is too
/// large.
[[nodiscard]] Kernel jit_kernel(const Pass& pass, SampleType type);

/// Returns an empty string in a build without asmjit.
[[nodiscard]] std::string asmjit_version();

/// The width of the vector registers that generated code uses, in bytes.
[[nodiscard]] inline int jit_vector_bytes() { return vectors() == Vectors::avx512 ? 64 : 32; }

/// Returns an empty kernel unless the pass is one of the few that were compiled with the library for this sample type.
[[nodiscard]] Kernel precompiled_kernel(const Pass& pass, SampleType type);

/// Returns the fastest kernel that needs no code generation at run time. This kernel does not apply a threshold.
[[nodiscard]] inline Kernel portable_kernel(const Pass& pass, SampleType type) {
  Kernel kernel = precompiled_kernel(pass, type);
  return kernel ? kernel : interpreted_kernel(pass, type);
}

[[nodiscard]] inline Kernel best_kernel(const Pass& pass, SampleType type) {
  Kernel kernel = jit_kernel(pass, type);
  return kernel ? kernel : portable_kernel(pass, type);
}

/// These two kernels compare float32 samples as unsigned integers. Floats whose sign bit is clear are ordered like
/// their bit patterns, and some processors compare integers twice as fast as floats. On other processors, both
/// functions return an empty kernel. The kernels return true if a watched value is a NaN or has its sign bit set, and
/// their outputs are then wrong.
[[nodiscard]] Kernel jit_kernel_for_positive_floats(const Pass& pass);
[[nodiscard]] Kernel precompiled_kernel_for_positive_floats(const Pass& pass);

/// Sets whether filters that are constructed after this call may generate machine code. Tests and benchmarks use this.
void allow_jit(bool allowed);

}  // namespace axmed
