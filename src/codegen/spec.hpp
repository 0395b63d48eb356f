/// The specification of an exported file: the circuit's specification, and what only files and software need.
#pragma once

#include "circuits/spec.hpp"
#include "codegen/format.hpp"

namespace axmed {

/// The options that only C has.
struct CSpec {
  ValueType type = ValueType::uint8;
  bool nan_largest = false;  ///< For floats: a NaN counts as larger than every number.
};

/// Software and diagrams take their name, pipeline and threshold from `selection`, as circuits do.
struct ExportSpec : CircuitSpec {
  ExportFormat format{};         ///< By default the first row of the table of formats. Change it with set_format().
  std::optional<Window> window;  ///< The window on which a video core puts an ordinary network.
  CSpec c;
  bool package = true;         ///< Whether an adapter's file includes the package that its interface needs.
  std::optional<Image> image;  ///< An image for a video core's testbench to send through the core.
  std::string command;         ///< The command that made the file, for the header.
  std::string remark;          ///< A note for the header.

  [[nodiscard]] FormatInfo::Kind kind() const { return info_of(format).kind; }
  /// Sets the format, and the fields of the circuit's specification that follow from the format.
  void set_format(ExportFormat chosen) {
    format = chosen;
    is_core = kind() == FormatInfo::core;
    video.plain_timing = info_of(format).plain_timing;
    video.ignores_case = is_core && info_of(format).language->ignores_case;
  }
};

}  // namespace axmed
