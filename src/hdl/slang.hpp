/// Reading SystemVerilog with read_slang, which newer releases of Yosys have beside their older reader.
#pragma once

#include "gates/design.hpp"
#include "hdl/workspace.hpp"

namespace axmed::check {

/// The arguments of read_slang for the user's files, top and parameters.
[[nodiscard]] std::string slang_arguments(const Workspace& work);

/// Returns the error lines of Yosys's log, which is the only place where read_slang prints its errors.
[[nodiscard]] std::string slang_errors(const std::string& log);

/// read_slang makes a plain vector of a port that is an unpacked array. This gives such ports their elements again,
/// from the syntax tree that `read_slang --dump-ast` prints. Throws InputError if the user has set a parameter that the
/// top does not have, which slang passes over.
void apply_syntax_tree(const std::string& syntax_tree, const Workspace& work, gates::GateDesign& design);

}  // namespace axmed::check
