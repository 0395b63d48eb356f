/// A format is a kind of file that a network can be exported as. Each format defines a FormatInfo in a file of its own
/// in this folder, and has a row in table.cpp.
#pragma once

#include <array>

#include "axmed/export.hpp"
#include "rtl/module.hpp"
#include "support/table.hpp"

namespace axmed {

struct Unit;

/// A hardware description language.
struct Language {
  std::string_view comment;   ///< The characters that start a comment.
  std::string_view keywords;  ///< The reserved names, each with a space on both sides.
  bool ignores_case = false;  ///< Whether names that differ only in case are the same.
  std::string (*print)(const rtl::Module& top) = nullptr;
};

extern const Language verilog_language;
extern const Language vhdl_language;

struct FormatInfo {
  /// The kind decides which options apply. A datapath computes one result from its inputs, and a core is a whole video
  /// filter. An adapter is a datapath behind another project's interface. Each kind is one bit, so `hardware` is a
  /// mask.
  enum Kind { datapath = 1, core = 2, adapter = 4, software = 8, diagram = 16, hardware = datapath | core | adapter };

  std::string_view name;
  Kind kind = diagram;
  std::array<std::string_view, 2> extensions;  ///< The file extensions that select this format.
  const Language* language = nullptr;          ///< Null unless the format is hardware.
  bool plain_timing = false;                   ///< For a core; see VideoSpec::plain_timing.
  /// For a software format, tells whether a name is a keyword or is otherwise reserved.
  bool (*reserves)(const std::string& name) = nullptr;
  /// Returns the text of the exported file. For hardware, Unit::code() appends the Promise.
  std::string (*write)(const Unit& unit) = nullptr;
  /// Returns the text of a testbench; null for a diagram. `header` is the name of the exported file, for a testbench
  /// that must include it.
  std::string (*bench)(const Unit& unit, const std::string& header) = nullptr;
};

/// Returns all formats, in the order of ExportFormat.
[[nodiscard]] const Table<FormatInfo>& formats();
[[nodiscard]] inline const FormatInfo& info_of(ExportFormat format) { return row_of(formats(), format); }

/// For a datapath format, returns the format of a video core in the same language. Returns any other format unchanged.
[[nodiscard]] ExportFormat core_of(ExportFormat format, bool plain_timing = false);

/// The format in which the report and notebooks show a network.
extern const ExportFormat drawing_format;

}  // namespace axmed
