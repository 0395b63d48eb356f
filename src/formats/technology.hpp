/// Converts a technology's three areas to and from the members "mux", "comparator" and "register" of a JSON object.
/// Technology files and the settings of sweep folders both store the areas in this way.
#pragma once

#include "axmed/cost.hpp"
#include "support/json_value.hpp"

namespace axmed {

/// Reads the three areas from an object. Throws InputError if an area is missing or out of range.
[[nodiscard]] Technology technology_in(const JsonValue& object);
/// Returns the three members as indented JSON text, without the enclosing braces or a final comma.
[[nodiscard]] std::string technology_members(const Technology& technology);

}  // namespace axmed
