/// Checks a name against the rules and keywords of each language, and against the names of generated signals. Also
/// derives a name from an output file's name.
#include "codegen/names.hpp"

#include <algorithm>

#include "support/source.hpp"

namespace axmed {
namespace {

constexpr std::string_view port_names =
    " clk ce rst in_data out_data in_valid out_valid valid_line unused width WIDTH aclk aresetn ";

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// Whether the name is reserved in a video core. If the output file has such a name, the module gets its default name
/// instead. Scripts rely on that, so this list must not change.
bool is_stream_signal(const std::string& name) {
  constexpr std::string_view names =
      " ROWS BELOW LAST_X LAST_Y FINAL_Y X_BITS Y_BITS RIGHT COLUMN FULL CLOSED FRAME_WIDTH FRAME_HEIGHT spare "
      "spare_valid "
      "advance receiving flushing next_x next_y repeats open start step x y line_ends input_ends frame_ends column "
      "lines "
      "fetched above newest gathered prepared window takes early closing moves result result_valid result_flags "
      "result_flags_line pushed arrives closed push free unused_flush column_nodes window_nodes ";
  return listed(names, name) || name.starts_with("s_axis_") || name.starts_with("m_axis_") ||
         (name.size() > 2 && name[1] == '_' && listed(" a b c d w ", name.substr(0, 1)) &&
          listed(" valid flush pixel x y repeat shown first_line top opens follows last first flags flags_line ",
                 name.substr(2)));
}

/// Whether the name has the form of a numbered signal, such as min_3, swap_0 or in_2_d1.
bool is_signal_name(std::string_view name) {
  const std::size_t cut = name.find('_');
  if (cut == std::string_view::npos || !listed(" in min max swap row ", std::string(name.substr(0, cut)))) return false;
  return cut + 1 < name.size() && is_digit(name[cut + 1]) &&
         name.find_first_not_of("0123456789_d", cut) == std::string_view::npos;
}

}  // namespace

std::optional<std::string> name_fault(const std::string& name, const FormatInfo& format) {
  constexpr std::size_t longest = 100;
  const bool word = std::ranges::all_of(name, [](char c) { return is_letter(c) || is_digit(c) || c == '_'; });
  if (name.empty() || name.size() > longest || !is_letter(name[0]) || !word) {
    return "a name is a letter and then letters, digits and underscores, up to 100 in all";
  }
  if (format.kind == FormatInfo::diagram) return std::nullopt;
  const Language* const language = format.language;
  const bool any_case = language != nullptr && language->ignores_case;
  if (any_case && (name.back() == '_' || name.find("__") != std::string::npos))
    return "in VHDL an underscore must stand between two other characters";
  const std::string spelt = any_case ? lower_case(name) : name;
  if (language != nullptr ? listed(language->keywords, spelt) : format.reserves(name))
    return "it is a keyword, or is reserved in the language or in the generated code";
  if (is_signal_name(spelt) || (language != nullptr && listed(port_names, spelt)) ||
      (format.kind == FormatInfo::core && is_stream_signal(spelt)))
    return "the generated code has a signal of that name";
  return std::nullopt;
}

std::optional<std::string> port_fault(const std::string& name, const Language& language,
                                      const std::vector<std::string>& ports) {
  const auto same = [&](const std::string& port) {
    return language.ignores_case ? lower_case(port) == lower_case(name) : port == name;
  };
  if (std::ranges::none_of(ports, same)) return std::nullopt;
  return "the generated code has a port or a parameter of that name";
}

std::string export_name_for(const std::filesystem::path& path, ExportFormat format) {
  const std::string stem = path.stem().string();
  return info_of(format).kind != FormatInfo::adapter && !name_fault(stem, info_of(format)) ? stem : "";
}

}  // namespace axmed
