/// Plans how comparators filter windows that have missing samples.
///
/// Each missing sample is replaced by a stand-in, which is the least or the greatest value of its type. Let the filter
/// select index r of its n sorted values, and let r / (n - 1) = a / q in lowest terms. If a window has m missing
/// samples, of which `low` have become the least value, then by FilterTask::place_among() its output has the index
///
///     r + floor(S / q),  where S = low * q - m * a.
///
/// The stand-ins are chosen so that S stays near 0. Each column of the image has a phase, from 0 to q - 1. Going down
/// the column, every missing sample adds a to the phase. If that reaches q, then q is subtracted, and the sample
/// becomes the least value. For a median, the stand-ins simply alternate. A run of samples in one column then adds to S
/// the phase above the run minus the phase at its end, which is less than q in size.
///
/// So the comparators need to give only a few ranks around r, however many samples are missing: 6 for a 5x5 median.
#pragma once

#include "image/filter/kernel.hpp"
#include "image/filter/task.hpp"

namespace axmed {

/// A vertical run of a window's places, from the interleaved row `top` up to but not including `end`.
struct ColumnRun {
  int column = 0;
  int top = 0;
  int end = 0;
};

[[nodiscard]] std::vector<ColumnRun> runs_of(const WindowLayout& layout);

struct StandInPlan {
  /// The window's number of values, times its number of runs, must be below 2^15.
  explicit StandInPlan(const FilterTask& task);

  std::vector<ColumnRun> runs;
  int step = 0;    ///< a
  int period = 1;  ///< q
  int least = 0;   ///< The lowest index that an output can have.
  int ranks = 0;   ///< The number of indices that an output can have.
  /// The type in which the kernel compares. A float32 becomes an integer of the same order, which is compared faster. A
  /// byte is widened if it cannot hold S or m.
  SampleType type = SampleType::uint8;
  Plan plan;
  Kernel kernel;
};

/// Filters a region by the plan.
void filter_with_stand_ins(const FilterTask& task, const Buffers& buffers, Region part, Mend which,
                           const StandInPlan& plan);

}  // namespace axmed
