/// A pass, made ready to run.
#pragma once

#include <cstddef>
#include <functional>

#include "axmed/image.hpp"
#include "image/filter/passes.hpp"

namespace axmed {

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

/// Floats without a sign bit have the order of their bits, and some processors compare integers twice as fast. Empty
/// on the others. It returns true for a sign bit too, and then its outputs are wrong.
[[nodiscard]] Kernel jit_kernel_for_positive_floats(const Pass& pass);

/// For tests and benchmarks: whether filters made from now on may use machine code.
void allow_jit(bool allowed);

}  // namespace axmed
