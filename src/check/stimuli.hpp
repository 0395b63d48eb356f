/// The inputs on which a design's source is compared with its gates.
#pragma once

#include "proof/harness.hpp"

namespace axmed::check {

using Step = std::vector<Key>;  ///< By port.

/// Extremes, seeded windows, changes of one value at a time, and then inputs that a solver finds to take the design's
/// signals to the values that those have not reached. `rank` is the one to put ties around.
[[nodiscard]] std::vector<Step> stimuli_for(const Harness& harness, int rank, bool has_ranges,
                                            const CheckParams& params);

}  // namespace axmed::check
