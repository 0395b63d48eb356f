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
int by_histograms(const FilterTask& task, const Buffers& buffers, Region part);

/// An exact method that handles missing samples.
using Mender = std::function<void(const FilterTask&, const Buffers&, Region, Mend)>;

/// Runs comparators, with stand-ins for the missing samples. The window must suit StandInPlan; see stand_ins.hpp.
[[nodiscard]] Mender by_stand_ins();

/// Sorts blocks of the image, and moves a set of ranks over each block. This works for any window, but not for
/// Mend::windows.
void by_ranks(const FilterTask& task, const Buffers& buffers, Region part, Mend which);

/// Sorts blocks of the image, and follows the outputs of many columns at once. This is faster than by_ranks(), but only
/// some windows suit it, such as rectangles and discs of up to about 180 pixels across. For other windows, the result
/// is empty. It does not work for Mend::windows.
[[nodiscard]] Mender by_pivots(const WindowLayout& layout);

/// Returns a method that runs `plain`, which knows nothing of missing samples, and then `mend` where it is needed.
/// `exact` says that both give the same outputs where no sample is missing.
[[nodiscard]] FilterMethod with_missing(FilterMethod plain, Mender mend, bool exact);

/// Gives the output of the network when its comparators ignore the lowest `ignored` bits. A tie is decided by the order
/// of a node's operands, which the kernels are free to swap, so this method evaluates the network itself.
[[nodiscard]] FilterMethod by_top_bits(const Network& net, int ignored);

/// Returns the fastest method that gives the task's rank exactly.
[[nodiscard]] FilterMethod exact_method(const FilterTask& task);

/// Returns a method that gives the output of `net`, which must be a sliding network. All exact networks give the same
/// pixels, so if `net` can quickly be proved exact, this returns exact_method().
[[nodiscard]] FilterMethod method_for(const FilterTask& task, const Network& net);

}  // namespace axmed
