/// What the two printers share: which nodes stand in which section, and the breaking of lines.
#pragma once

#include <string_view>

#include "rtl/module.hpp"

namespace axmed::rtl {

struct Section {
  std::string comment;
  std::vector<int> declared;                                  ///< The live nodes that have names, in order.
  std::vector<int> assigned;                                  ///< Forward wires.
  std::vector<std::pair<Control, std::vector<int>>> clocked;  ///< The registers and memories that are written here.
};

/// Leaves out those with nothing in them.
[[nodiscard]] std::vector<Section> sections_of(const Module& module);

/// The results of an instance, in the order of its module's outputs.
[[nodiscard]] inline int result_of(int instance, int index) { return instance + 1 + index; }

/// Text as lines that fit, broken at spaces. Each line but the first starts with `continuation`.
[[nodiscard]] std::string wrapped(std::string_view text, std::string_view continuation, std::size_t columns = 118);

}  // namespace axmed::rtl
