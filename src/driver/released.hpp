/// Conversions between the released public structs and the internal specifications.
///
/// The flat members of the released structs are frozen, so these conversions do not grow with each option. A new option
/// is a field of a small public struct that both sides hold whole; see "An option" in CONTRIBUTING.md.
#pragma once

#include "codegen/spec.hpp"

namespace axmed {

/// Neither conversion checks the options. ExportParams::quality has no counterpart in the specification.
[[nodiscard]] ExportSpec spec_of(const ExportParams& params);
[[nodiscard]] ExportParams params_of(const ExportSpec& spec);

}  // namespace axmed
