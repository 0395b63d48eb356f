/// The `sorted-list` architecture, for a window of one row.
#pragma once

#include "axmed/export.hpp"
#include "rtl/module.hpp"

namespace axmed {

/// The value of a rank among the last `length` samples. `reset` must be high for a clock first, enabled or not.
[[nodiscard]] rtl::Value build_sorted_list(rtl::Module& m, rtl::Value sample, rtl::Value reset, int length, int rank,
                                           const ExportParams& params);

}  // namespace axmed
