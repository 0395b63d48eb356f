/// A sliding network as passes along a row of pixels, with vector lanes across the row.
///
/// A signal delayed by k clocks is then the same row of values, read k pixels to the left. So a signal that is read
/// with a delay is stored by one pass and loaded by a later one; all others stay within their pass. An ordinary
/// network needs just one pass.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "axmed/image.hpp"

namespace axmed {

/// Passes work in steps of this many bytes.
inline constexpr std::size_t pass_step = 64;

struct Pass {
  /// A row in memory, from `offset` bytes on. The window's rows come first, then the stored signals, then the output.
  struct Access {
    int row = 0;
    int offset = 0;
  };
  /// Values 0 to loads-1 are loaded, and node i makes loads+2i and loads+2i+1.
  std::vector<Access> loads;
  std::vector<Node> nodes;
  std::vector<std::pair<Signal, int>> stores;  ///< A value, and its row.
};

struct PassPlan {
  std::vector<Pass> passes;
  int rows = 0;  ///< With the output, which is the last, and which only the last pass writes.
};

[[nodiscard]] PassPlan plan_passes(const Sliding& graph, std::size_t pixel_bytes);

/// Runs a pass over the bytes from `first` to `last` of its rows. Both are multiples of pass_step.
using Kernel = std::function<void(unsigned char* const* rows, std::ptrdiff_t first, std::ptrdiff_t last)>;

/// Both kinds of kernel take `a < b ? a : b` as the minimum and the other as the maximum, so they agree even on NaN.
[[nodiscard]] Kernel interpreted_kernel(const Pass& pass, SampleType type);
/// Empty where there is no AVX2, or the system does not let a program make code.
[[nodiscard]] Kernel jit_kernel(const Pass& pass, SampleType type);

/// For tests and benchmarks: whether filters made from now on may use jit_kernel().
void allow_jit(bool allowed);

}  // namespace axmed
