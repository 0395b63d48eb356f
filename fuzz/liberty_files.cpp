/// The reader of cell libraries. The driver that it picks must be a cell that may be used.
#include <cstdint>
#include <cstdlib>

#include "support/scratch.hpp"
#include "synthesis/liberty.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace axmed;
  static const Scratch scratch;
  scratch.put("cells.lib", {reinterpret_cast<const char*>(data), size});
  try {
    const CellLibrary library = read_cells({.liberty = {scratch.folder() / "cells.lib"}, .dont_use = {"X*"}});
    if (!library.driver.empty() && !library.cells.contains(library.driver)) std::abort();
    for (const auto& [name, cell] : library.cells) {
      for (const gates::Pin& pin : cell.pins) {
        const std::vector<gates::Lanes> values(cell.pins.size() + 1);
        static_cast<void>(pin.function([&](int variable) { return values.at(variable); }));
        for (const gates::Arc& arc : pin.power) static_cast<void>(arc.figures.at(0).at(0.1, 0.1));
      }
    }
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
