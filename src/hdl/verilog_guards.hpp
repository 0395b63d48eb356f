/// Yosys's reader settles some questions that the language leaves open, and leaves no trace of having done so. Guards
/// are additions to the text that turn each such question into an unknown value, with a sentence that names it:
/// - an index that is outside an array, in any dimension;
/// - a case that is claimed to be parallel or full, where synthesis relies on the claim and a simulator does not;
/// - a clocked block with blocking assignments, whose registers are marked so that races can be found.
#pragma once

#include <string>

namespace axmed::check {

/// Rewrites preprocessed Verilog for Yosys to read, with or without the guards. Every line keeps its number.
[[nodiscard]] std::string for_yosys(const std::string& text, bool with_guards);

/// Returns whether preprocessed Verilog would get a guard for a case statement or a clocked block. read_slang cannot
/// read guards. That reader needs no guard for an index, but without the statement guards it too would settle a
/// question that the language leaves open.
[[nodiscard]] bool needs_statement_guards(const std::string& text);

}  // namespace axmed::check
