/// Turns the outcome of running the code into a network on numbered wires.
#pragma once

#include "formats/code/machine.hpp"
#include "formats/readers.hpp"

namespace axmed::code {

/// Finds the inputs, their wire numbers and the result. Throws Refusal if the inputs or the result cannot be
/// identified.
[[nodiscard]] RawGraph graph_of(const Source& source, Run run, const Outline& outline, const ReadOptions& options);

}  // namespace axmed::code
