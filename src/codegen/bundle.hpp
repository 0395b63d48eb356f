/// A bundle is everything that a project needs to take over a circuit: the HDL, its testbench, and the files around
/// them. The name of every file starts with the circuit's name, so several bundles can share a folder.
#pragma once

#include "codegen/unit.hpp"

namespace axmed {

/// What only `build` knows about a circuit.
struct BuildFacts {
  std::optional<double> period_ns;
  std::optional<bool> netlist_proved;
  std::string figures;  ///< Sentences on what was measured.
};

/// Returns the bundle's files by name. Throws InputError unless the unit is a datapath or a core of up to 64 bits.
[[nodiscard]] Files bundle_of(const Unit& unit, const BuildFacts& facts = {});

/// Returns a C header that computes exactly what the circuit does.
[[nodiscard]] std::string c_model(const Unit& unit);
/// Returns a page of Markdown on the circuit. `files` is the section that lists the bundle's files.
[[nodiscard]] std::string data_sheet(const Unit& unit, const BuildFacts& facts, std::string_view files);

}  // namespace axmed
