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

/// Names a construct in preprocessed Verilog that synthesis may read differently from the language, and that gets no
/// guard; or returns nothing if there is none. read_slang cannot read guards at all. It needs none for an index, but
/// `for_slang`, the case statements and clocked blocks that would get guards count as such constructs too.
[[nodiscard]] std::string unguarded_construct(const std::string& text, bool for_slang);

}  // namespace axmed::check
