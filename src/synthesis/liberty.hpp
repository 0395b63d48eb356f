/// As much of Liberty as choosing cells needs: their names and areas, and which are buffers.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "axmed/synthesis.hpp"

namespace axmed {

struct CellLibrary {
  std::vector<std::string> files;       ///< Each as it is, unpacked.
  std::string usable;                   ///< One library with the cells of them all that may be used.
  std::map<std::string, double> areas;  ///< Of those.
  std::string driver;                   ///< The smallest buffer, or else inverter. Empty if there is none.
};

/// Throws InputError for a file that cannot be read or is no library.
[[nodiscard]] CellLibrary read_cells(const Target& target);

}  // namespace axmed
