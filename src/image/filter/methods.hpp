/// The ways to filter, one a file. choice.cpp says which is the fastest for what.
#pragma once

#include "image/filter/passes.hpp"
#include "image/filter/task.hpp"

namespace axmed {

/// Comparators, on the rows where they lie.
[[nodiscard]] FilterMethod by_bands(const FilterTask& task, Plan plan);

/// Comparators, for a window of one row.
[[nodiscard]] FilterMethod by_lines(const FilterTask& task);

/// For bytes, and a window without gaps.
void by_histograms(const FilterTask& task, const Buffers& buffers, Region part);

/// For anything. With `only_nans`, it leaves the outputs of windows that hold no NaN.
void by_ranks(const FilterTask& task, const Buffers& buffers, Region part, bool only_nans);

/// The network's output, if it compares all but so many low bits. Ties go by the order of a node's operands, which the
/// kernels are free to change, so this runs the network itself.
[[nodiscard]] FilterMethod by_top_bits(const Network& net, int ignored);

[[nodiscard]] FilterMethod exact_method(const FilterTask& task);

/// The network slides. All exact ones give the same pixels, so one that is quickly proved exact makes way for
/// exact_method().
[[nodiscard]] FilterMethod method_for(const FilterTask& task, const Network& net);

/// Makes again each output whose window holds a NaN, which comparators only notice.
[[nodiscard]] FilterWork nan_mender();

/// Of floats: whether there is a NaN, or with `or_sign` a sign bit.
[[nodiscard]] bool has_nan(SampleType type, const unsigned char* samples, std::ptrdiff_t count, bool or_sign = false);

}  // namespace axmed
