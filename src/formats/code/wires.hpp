/// From what the code did to a network on numbered wires.
#pragma once

#include "formats/code/machine.hpp"
#include "formats/readers.hpp"

namespace axmed::code {

/// Throws Refusal if the inputs or the result are not plain.
[[nodiscard]] RawGraph graph_of(const Source& source, Run run, const Outline& outline, const ReadOptions& options);

}  // namespace axmed::code
