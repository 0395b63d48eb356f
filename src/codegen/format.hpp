/// A format is a kind of file that a network is exported as. Each has a file here, and a row in table.cpp.
#pragma once

#include <array>

#include "axmed/export.hpp"
#include "rtl/module.hpp"
#include "support/table.hpp"

namespace axmed {

struct Unit;

/// For hardware.
struct Language {
  std::string_view comment;
  std::string_view keywords;  ///< Each between spaces.
  bool ignores_case = false;
  std::string (*print)(const rtl::Module& top) = nullptr;
};

extern const Language verilog_language;
extern const Language vhdl_language;

struct FormatInfo {
  /// The kind settles which options apply. An adapter is a datapath behind another project's interface.
  enum Kind { datapath = 1, core = 2, adapter = 4, software = 8, diagram = 16, hardware = datapath | core | adapter };

  std::string_view name;
  Kind kind = diagram;
  std::array<std::string_view, 2> extensions;  ///< Of the files that ask for it.
  const Language* language = nullptr;
  /// For software: whether a name is a keyword, or is otherwise taken.
  bool (*reserves)(const std::string& name) = nullptr;
  std::string (*write)(const Unit& unit) = nullptr;
  /// `header` is the name of the file that holds the code.
  std::string (*bench)(const Unit& unit, const std::string& header) = nullptr;
};

[[nodiscard]] const Table<FormatInfo>& formats();
[[nodiscard]] inline const FormatInfo& info_of(ExportFormat format) { return row_of(formats(), format); }

/// The video core in a datapath's language. Any other format stays as it is.
[[nodiscard]] ExportFormat core_of(ExportFormat format);

/// The format in which the report and notebooks show a network.
extern const ExportFormat drawing_format;

}  // namespace axmed
