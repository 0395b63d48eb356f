/// Checks on footprints, and words for them.
#pragma once

#include "axmed/network.hpp"

namespace axmed {

/// Throws InputError for one that a network cannot have.
void check_footprint(const Footprint& footprint);

/// "5x5 window", or "footprint 010/111/010".
[[nodiscard]] std::string name_of(const Footprint& footprint);

/// The rows that count in a column.
[[nodiscard]] std::vector<int> rows_in(const Footprint& footprint, int column);

/// The input in the middle, unless a side is even or there is a gap there.
[[nodiscard]] std::optional<int> centre_of(const Footprint& footprint);

/// What the two options say together. Throws InputError if they disagree.
[[nodiscard]] std::optional<Footprint> footprint_asked(std::optional<Window> window,
                                                       const std::optional<Footprint>& footprint);

}  // namespace axmed
