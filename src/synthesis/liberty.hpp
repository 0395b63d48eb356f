/// The cells that a target may use, from all its files.
#pragma once

#include <string>
#include <vector>

#include "axmed/synthesis.hpp"
#include "gates/cell.hpp"

namespace axmed {

struct CellLibrary {
  std::vector<std::string> files;  ///< Each with all its cells, as plain text.
  std::string usable;              ///< One library with the cells of them all that may be used.
  gates::Cells cells;              ///< Of those.
  std::string driver;              ///< The smallest buffer, or else inverter. Empty if there is none.

  /// Whether there are tables of internal power, and a voltage.
  [[nodiscard]] bool has_power() const;
};

/// A cell, by names that are safe in a script.
struct CellChoice {
  std::string name;
  std::vector<std::string> inputs;
  std::string output;
};

/// The smallest cell that computes a function of A, or of A and B, which are its inputs in that order. With `open`, it
/// is a latch that is open while that holds.
[[nodiscard]] std::optional<CellChoice> smallest_cell(const gates::Cells& cells, std::string_view function,
                                                      std::string_view open = "");

/// A target without files has osu018 if that is installed, and otherwise the generic cells of generic.lib. Throws
/// InputError for a file that cannot be read or is no library.
[[nodiscard]] CellLibrary read_cells(const Target& target);
[[nodiscard]] bool uses_generic_cells(const Target& target);
/// The names of the target's Liberty files, without their folders.
[[nodiscard]] std::string name_of_cells(const Target& target);
/// A sentence and a space, to go with any figure from the generic cells. Empty for other cells.
[[nodiscard]] std::string generic_cells_warning(const Target& target);

}  // namespace axmed
