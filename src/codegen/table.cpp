/// The table of export formats, and the functions that search it. The rows must be in the order of ExportFormat.
#include <algorithm>

#include "codegen/format.hpp"
#include "support/files.hpp"

namespace axmed {

const Table<FormatInfo>& formats() {
  static const Table<FormatInfo> table{
      AXMED_ROW(FormatInfo, verilog_format),    AXMED_ROW(FormatInfo, vhdl_format),
      AXMED_ROW(FormatInfo, vhdl_axmed_format), AXMED_ROW(FormatInfo, c_format),
      AXMED_ROW(FormatInfo, stream_format),     AXMED_ROW(FormatInfo, svg_format),
      AXMED_ROW(FormatInfo, dot_format),        AXMED_ROW(FormatInfo, stream_vhdl_format),
      AXMED_ROW(FormatInfo, sync_format),       AXMED_ROW(FormatInfo, sync_vhdl_format),
  };
  return table;
}

template <>
const Spellings<ExportFormat>& spellings() {
  static const auto names = spellings_of<ExportFormat>(formats());
  return names;
}

ExportFormat core_of(ExportFormat format, bool plain_timing) {
  const FormatInfo& own = info_of(format);
  for (const auto& [name, other] : spellings<ExportFormat>()) {
    const FormatInfo& info = info_of(other);
    if (own.kind == FormatInfo::datapath && info.kind == FormatInfo::core && info.language == own.language &&
        info.plain_timing == plain_timing)
      return other;
  }
  return format;
}

std::optional<ExportFormat> export_format_for(const std::filesystem::path& path) {
  for (const auto& [name, format] : spellings<ExportFormat>()) {
    if (path.has_extension() && std::ranges::count(info_of(format).extensions, extension_of(path)) > 0) return format;
  }
  return std::nullopt;
}

}  // namespace axmed
