/// Helpers for footprints, which say which pixels of a window a filter reads: checks, queries and names for messages.
#pragma once

#include "axmed/network.hpp"

namespace axmed {

/// Throws InputError if no network can have this footprint, because the number of pixels or a side is not from 1 to
/// max_inputs.
void check_footprint(const Footprint& footprint);

/// Returns a name for messages, such as "5x5 window" or "footprint 010/111/010".
[[nodiscard]] std::string name_of(const Footprint& footprint);

/// Returns the rows of a column that belong to the footprint, from the top.
[[nodiscard]] std::vector<int> rows_in(const Footprint& footprint, int column);

/// Returns the input at the centre of the window, or nothing if a side is even or the centre is a gap.
[[nodiscard]] std::optional<int> centre_of(const Footprint& footprint);

/// Combines the options `window` and `footprint` into one footprint, or returns nothing if neither is given. Throws
/// InputError if both are given and their sizes differ.
[[nodiscard]] std::optional<Footprint> footprint_asked(std::optional<Window> window,
                                                       const std::optional<Footprint>& footprint);

}  // namespace axmed
