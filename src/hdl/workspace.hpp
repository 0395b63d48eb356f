/// The user's HDL files in a scratch folder, where the synthesis tools and the simulators read them. The tools see the
/// files only under fixed names. The top and the parameters are passed on only if they are plain names or numbers.
#pragma once

#include "axmed/check.hpp"
#include "support/scratch.hpp"

namespace axmed::check {

using Arguments = std::vector<std::string>;

/// Whether the text has only letters, digits, underscores and the characters in `also`.
[[nodiscard]] bool is_plain(std::string_view text, std::string_view also = "");

struct Workspace {
  /// Throws InputError for a file that cannot be read, for mixed languages, and for names that are not plain.
  Workspace(const CheckParams& check_params, HardwareInterface given);

  [[nodiscard]] std::string scratch_name(std::size_t file) const;
  /// A tool's message, with the user's names for the files.
  [[nodiscard]] std::string in_users_words(std::string message) const;
  /// The start of an instance of a Verilog module, with the user's parameters.
  [[nodiscard]] std::string with_parameters(const std::string& module) const;
  /// The arguments for one of GHDL's commands.
  [[nodiscard]] Arguments ghdl_command(const char* command, std::initializer_list<Arguments> parts) const;
  /// GHDL's flags for the user's parameters.
  [[nodiscard]] Arguments generics() const;

  const CheckParams& params;
  HardwareInterface interface;
  Scratch scratch;
  bool is_vhdl;
  Arguments includes;  ///< The flags that let Verilog include a file from beside any of the user's files.

  // Elaboration leaves these as they were when the design was read, so that a simulator reads the same design.
  Arguments names;                 ///< The scratch names of the files in use, in order of analysis.
  std::vector<std::string> texts;  ///< The text of each given file, less what was set aside.
  std::string unguarded;           ///< Why the Verilog lacks a guard that it may need, as a sentence; or else empty.
  std::string vhdl_standard;
  std::string vhdl_units;  ///< GHDL's list of the units in the files.
  std::string vhdl_types;  ///< GHDL's description of the top entity.
};

}  // namespace axmed::check
