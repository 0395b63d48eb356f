/// What the Verilog and VHDL printers share: the sorting of a module's nodes into sections, and the wrapping of lines.
#pragma once

#include <string_view>

#include "rtl/module.hpp"

namespace axmed::rtl {

/// The nodes that are printed under one heading; see Module::section(). Nodes are given by their ids.
struct Section {
  std::string comment;
  std::vector<int> declared;  ///< The live, named nodes that are declared here, in order.
  std::vector<int> assigned;  ///< The forward wires that get their values here.
  /// The registers and memories that are written here, grouped by their enable and reset.
  std::vector<std::pair<Control, std::vector<int>>> clocked;
};

/// Returns the module's sections in order, without those that declare nothing and write no register or memory.
[[nodiscard]] std::vector<Section> sections_of(const Module& module);

/// Returns the id of the node for output number `index` of an instance. The Op::result nodes directly follow their
/// Op::instance node, in the order of the instantiated module's outputs.
[[nodiscard]] inline int result_of(int instance, int index) { return instance + 1 + index; }

/// Breaks `text` at spaces into lines of at most `columns` characters, and ends every line with a newline. Each line
/// but the first starts with `continuation`. From a word that is too long for a line, the rest stays unbroken.
[[nodiscard]] std::string wrapped(std::string_view text, std::string_view continuation, std::size_t columns = 118);

}  // namespace axmed::rtl
