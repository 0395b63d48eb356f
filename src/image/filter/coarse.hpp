/// A filter that looks only at the top bits of its samples, as a circuit may.
#pragma once

#include "image/filter/band.hpp"
#include "network/precision.hpp"

namespace axmed {

/// Rows of the network's output, if it compares all but so many low bits. Ties go by the order of a node's operands,
/// which the kernels are free to change, so this runs the network itself.
void run_comparing_tops(const FilterTask& task, const Network& net, int ignored, const Buffers& buffers, int first,
                        int last);

}  // namespace axmed
