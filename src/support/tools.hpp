/// The external programs that axmed runs, and queries about them: whether a program is installed, its version, and its
/// help. The class Scratch, in scratch.hpp, runs the programs.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace axmed {

class Scratch;

struct Tool {
  std::string_view program;  ///< A name on the PATH, or a path.
  std::string_view package;  ///< The Debian package that provides the program.
  std::string_view version_flag = "--version";
  std::string_view purpose;  ///< What axmed uses the program for, as `axmed doctor` prints it.
};

inline constexpr Tool yosys{.program = "yosys",
                            .package = "yosys",
                            .version_flag = "-V",
                            .purpose = "synth, build, calibrate, and every proof of a circuit"};
inline constexpr Tool yosys_abc{
    .program = "yosys-abc", .package = "yosys", .version_flag = "-cversion", .purpose = "proving a netlist"};
inline constexpr Tool opensta{.program = "sta",
                              .package = "opensta",
                              .version_flag = "-version",
                              .purpose = "clock periods on standard cells, which are otherwise estimated"};
inline constexpr Tool iverilog{
    .program = "iverilog", .package = "iverilog", .version_flag = "-V", .purpose = "simulating Verilog in check"};
inline constexpr Tool ghdl{.program = "ghdl", .package = "ghdl", .purpose = "checking and proving VHDL"};

/// Returns the absolute path of the tool's program. If the program is not found, throws a SystemError that names the
/// package to install.
std::filesystem::path require_tool(const Tool& tool);
[[nodiscard]] bool is_installed(const Tool& tool);

/// Runs the tool, for at most 5 seconds, and returns its version, such as "0.23". The result is empty if the tool is
/// missing or prints no version.
[[nodiscard]] std::string version_of(const Tool& tool);
/// Returns a name for messages, such as "yosys 0.23".
[[nodiscard]] std::string name_and_version(const Tool& tool);

/// Returns the installed Yosys's help text for one of its commands, or an empty string if Yosys or the command is
/// missing. Scripts choose their commands by this text, and not by a version number.
[[nodiscard]] std::string yosys_help(const Scratch& scratch, std::string_view command);

/// Throws a SystemError that quotes the first lines of `output` that report errors, or the last lines if none does.
/// `how` says how the tool failed, as in "ended with status 1".
[[noreturn]] void tool_failed(const Tool& tool, std::string_view how, std::string_view output);

}  // namespace axmed
