/// The inputs on which a design's source is compared with its gates.
#pragma once

#include "proof/harness.hpp"

namespace axmed::check {

using Step = std::vector<Key>;  ///< The inputs of one clock: a key for each port of the harness.

/// Returns the steps to simulate: extremes, seeded random windows, changes of one value at a time, and then inputs that
/// a solver finds to drive signals to values that the earlier steps did not reach. Ties are placed around `rank`.
/// `has_ranges` says that signals may have integer ranges, as in VHDL.
[[nodiscard]] std::vector<Step> stimuli_for(const Harness& harness, int rank, bool has_ranges,
                                            const CheckParams& params);

}  // namespace axmed::check
