/// The checks that come before a network is exported or synthesised.
#pragma once

#include "codegen/unit.hpp"

namespace axmed {

/// Checks the options, and returns the unit that export_network() writes. Nothing guarantees that the figures in
/// `params.quality` belong to this network, so the network is analysed again if they are given. Throws InputError if
/// the two analyses disagree.
[[nodiscard]] Unit checked_unit(const Network& net, const ExportParams& params);

}  // namespace axmed
