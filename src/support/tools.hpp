/// The outside programs that axmed runs, and what can be asked about them. scratch.hpp runs them.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace axmed {

class Scratch;

struct Tool {
  std::string_view program;  ///< A name on the PATH, or a path.
  std::string_view package;  ///< In Debian.
  std::string_view version_flag = "--version";
  std::string_view purpose;  ///< What axmed uses it for.
};

inline constexpr Tool yosys{.program = "yosys",
                            .package = "yosys",
                            .version_flag = "-V",
                            .purpose = "synth, build, calibrate, and every proof of a circuit"};
inline constexpr Tool opensta{.program = "sta",
                              .package = "opensta",
                              .version_flag = "-version",
                              .purpose = "clock periods on standard cells, which are otherwise estimated"};
inline constexpr Tool iverilog{
    .program = "iverilog", .package = "iverilog", .version_flag = "-V", .purpose = "simulating Verilog in check"};
inline constexpr Tool ghdl{.program = "ghdl", .package = "ghdl", .purpose = "checking and proving VHDL"};

/// Throws SystemError, which names the tool's package, if the tool is not on the PATH.
std::filesystem::path require_tool(const Tool& tool);
[[nodiscard]] bool is_installed(const Tool& tool);

/// Such as "0.23", from running the tool. Empty if the tool is missing, or prints no version.
[[nodiscard]] std::string version_of(const Tool& tool);
/// Such as "yosys 0.23", for a message.
[[nodiscard]] std::string name_and_version(const Tool& tool);

/// What the installed Yosys's help says of one of its commands, or nothing if there is no such command. Scripts choose
/// their commands by this, and not by a version number.
[[nodiscard]] std::string yosys_help(const Scratch& scratch, std::string_view command);

/// Throws SystemError with the lines of a tool's output that report errors, or else its last lines.
[[noreturn]] void tool_failed(const Tool& tool, std::string_view how, std::string_view output);

}  // namespace axmed
