/// Scans Verilog text without parsing it, which is enough to remove the parts that stop Yosys from reading the rest.
#pragma once

#include <string>
#include <vector>

namespace axmed::check {

/// Returns the names of the modules that the texts define, sorted.
[[nodiscard]] std::vector<std::string> modules_in(const std::vector<std::string>& texts);
/// The files that a text includes, as it names them.
[[nodiscard]] std::vector<std::string> includes_in(const std::string& text);
/// The text of each file, from what Yosys prints for read_verilog -ppdump.
[[nodiscard]] std::vector<std::string> preprocessed_files(const std::string& log);

/// Overwrites with spaces each module that `top` does not mention, directly or through other modules. Text outside
/// modules also counts as a mention. Line breaks, and directives that define or test macros, are kept.
void blank_unused_modules(std::vector<std::string>& texts, const std::string& top);

}  // namespace axmed::check
