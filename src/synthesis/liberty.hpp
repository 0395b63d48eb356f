/// Merges a target's Liberty files into one library of the cells that may be used, and finds cells by their function.
#pragma once

#include <string>
#include <vector>

#include "axmed/synthesis.hpp"
#include "gates/cell.hpp"

namespace axmed {

struct CellLibrary {
  std::vector<std::string> files;  ///< The text of each file with all its cells, for OpenSTA.
  std::string usable;              ///< The text of one library with the usable cells of all files, for Yosys.
  gates::Cells cells;              ///< The models of the usable cells.
  std::string driver;              ///< The smallest buffer, or else the smallest inverter. Empty if there is neither.

  /// Whether energy can be measured, which needs a cell with a voltage and tables of internal power.
  [[nodiscard]] bool has_power() const;
};

/// The names of a cell and of its pins. All of the names are safe to put in a script.
struct CellChoice {
  std::string name;
  std::vector<std::string> inputs;
  std::string output;
};

/// Returns the smallest cell that computes `function`, a Liberty expression in A, or in A and B. The result lists the
/// pin for A first. If the expression `open` is given, the cell is instead a latch that follows `function` while `open`
/// is true.
[[nodiscard]] std::optional<CellChoice> smallest_cell(const gates::Cells& cells, std::string_view function,
                                                      std::string_view open = "");

/// Reads the target's Liberty files. A target without files uses osu018 if that is installed, and otherwise the generic
/// cells of generic.lib. Throws InputError for a file that cannot be read or is not a library.
[[nodiscard]] CellLibrary read_cells(const Target& target);
[[nodiscard]] bool uses_generic_cells(const Target& target);
/// The names of the target's Liberty files, without their folders.
[[nodiscard]] std::string name_of_cells(const Target& target);
/// Returns a warning, followed by a space, to go with any figure from the generic cells. It is empty for other cells.
[[nodiscard]] std::string generic_cells_warning(const Target& target);

}  // namespace axmed
