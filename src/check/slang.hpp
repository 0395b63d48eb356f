/// Reading SystemVerilog with read_slang, which newer releases of Yosys have beside their older reader.
#pragma once

#include "check/workspace.hpp"
#include "gates/design.hpp"

namespace axmed::check {

/// The arguments of read_slang for the user's files, top and parameters.
[[nodiscard]] std::string slang_arguments(const Workspace& work);

/// read_slang makes a plain vector of a port that is an unpacked array. This gives such ports their elements again,
/// from the syntax tree that `read_slang --dump-ast` prints.
void add_unpacked_elements(const std::string& syntax_tree, gates::GateDesign& design);

}  // namespace axmed::check
