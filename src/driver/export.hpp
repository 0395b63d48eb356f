#pragma once

#include "codegen/unit.hpp"

namespace axmed {

/// What export_network() writes. Nothing shows that given figures are of this network, so it is analysed afresh, and
/// must agree with them.
[[nodiscard]] Unit checked_unit(const Network& net, const ExportParams& params);

}  // namespace axmed
