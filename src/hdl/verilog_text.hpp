/// What can be seen of Verilog without reading it: enough to set aside what keeps Yosys from the rest.
#pragma once

#include <string>
#include <vector>

namespace axmed::check {

[[nodiscard]] std::vector<std::string> modules_in(const std::vector<std::string>& texts);
/// The files that a text includes, as it names them.
[[nodiscard]] std::vector<std::string> includes_in(const std::string& text);
/// The text of each file, from what Yosys prints for read_verilog -ppdump.
[[nodiscard]] std::vector<std::string> preprocessed_files(const std::string& log);

/// Blanks each module whose name neither `top` nor what that uses ever mentions. Lines and directives stay where they
/// are.
void blank_unused_modules(std::vector<std::string>& texts, const std::string& top);

}  // namespace axmed::check
