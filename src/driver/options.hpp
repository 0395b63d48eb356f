/// Every option is declared once, in option_table.cpp. The command, its help and manual, Python's keywords and every
/// "does not apply" come from that row.
#pragma once

#include "driver/request.hpp"

namespace axmed::options {

/// The commands, as bits. `load` is Python's, for a network alone.
enum Commands : unsigned {
  analyze = 1U << 0,
  check = 1U << 1,
  generate_exact = 1U << 2,
  generate_mom = 1U << 3,
  design = 1U << 4,
  sweep = 1U << 5,
  front = 1U << 6,
  catalog = 1U << 7,
  convert = 1U << 8,
  exporting = 1U << 9,
  build = 1U << 10,
  synth = 1U << 11,
  calibrate = 1U << 12,
  filter = 1U << 13,
  evaluate = 1U << 14,
  place = 1U << 15,
  report = 1U << 16,
  load = 1U << 17,
  generate_clamp = 1U << 18,
  doctor = 1U << 19,
};

inline constexpr std::string_view reading_group = "Reading a network";

struct Rules {
  std::optional<unsigned> python;  ///< The commands that have it in Python, where those are others.
  bool positional = false;
  unsigned required = 0;  ///< By these commands.
  std::string_view alias;
  std::string_view excludes;
  std::string_view needs;
  /// The kinds of format that it applies to, if not all. Architectures and devices list their own options.
  int formats = 0;
  /// The library has always let it be where it does not apply, so it is refused only as a flag or a keyword.
  bool lenient = false;
};

struct Option {
  std::string_view group;
  std::string_view name;  ///< As in Python.
  Binding value;
  std::string help;
  Rules rules;
  Commands command;  ///< The command that this row was made for.
  bool given = false;

  /// Throws InputError, which names the option.
  void give(const Values& values);
  /// With its default, and the architectures or devices that take it.
  [[nodiscard]] std::string full_help() const;
};

/// One command's options, bound to a request.
[[nodiscard]] std::vector<Option> table(Request& request, Commands command, bool in_python = false);

/// Settles the format. Throws InputError for options that exclude each other, or that do not apply.
void conclude(Request& request, Commands command, const std::vector<Option>& options);

/// The same check, at the library's door.
void check_applicable(const ExportParams& circuit, const Target& target = {}, Minimize minimize = Minimize::area);

}  // namespace axmed::options
