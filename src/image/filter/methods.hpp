/// The methods of filtering an image. Each method has a source file, and choice.cpp picks the fastest for a task.
#pragma once

#include "image/filter/passes.hpp"
#include "image/filter/task.hpp"

namespace axmed {

/// Runs the comparators of `plan` directly on the rows of the image. See band.cpp.
[[nodiscard]] FilterMethod by_bands(const FilterTask& task, Plan plan);

/// Runs comparators for a window of one row, on transposed pieces of the rows. See lines.cpp.
[[nodiscard]] FilterMethod by_lines(const FilterTask& task);

/// Filters with sliding histograms. The samples must have 8 bits, and the window must have no gaps.
void by_histograms(const FilterTask& task, const Buffers& buffers, Region part);

/// Filters by sorting blocks of the image, which works for any window and sample type. With `only_nans`, the outputs
/// whose windows hold no NaN are left unchanged.
void by_ranks(const FilterTask& task, const Buffers& buffers, Region part, bool only_nans);

/// Gives the output of the network when its comparators ignore the lowest `ignored` bits. A tie is decided by the order
/// of a node's operands, which the kernels are free to swap, so this method evaluates the network itself.
[[nodiscard]] FilterMethod by_top_bits(const Network& net, int ignored);

/// Returns the fastest method that gives the task's rank exactly.
[[nodiscard]] FilterMethod exact_method(const FilterTask& task);

/// Returns a method that gives the output of `net`, which must be a sliding network. All exact networks give the same
/// pixels, so if `net` can quickly be proved exact, this returns exact_method().
[[nodiscard]] FilterMethod method_for(const FilterTask& task, const Network& net);

/// Returns a function that recomputes each output whose window holds a NaN. The comparator kernels detect NaNs, but do
/// not give the right output for such windows.
[[nodiscard]] FilterWork nan_mender();

/// Returns whether any of `count` floating-point samples is a NaN. With `or_sign`, a set sign bit also counts.
[[nodiscard]] bool has_nan(SampleType type, const unsigned char* samples, std::ptrdiff_t count, bool or_sign = false);

}  // namespace axmed
