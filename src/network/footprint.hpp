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

/// How many pixels a window extends from its centre in each direction.
struct Reach {
  int left = 0;
  int right = 0;
  int up = 0;
  int down = 0;
};
[[nodiscard]] inline Reach reach_of(const Footprint& footprint) {
  const auto [column, row] = footprint.centre();
  return {.left = column,
          .right = footprint.window().width - 1 - column,
          .up = row,
          .down = footprint.window().height - 1 - row};
}

/// Whether two footprints read the same places, wherever their centres are.
[[nodiscard]] inline bool same_places(const Footprint& a, const Footprint& b) {
  return a.window() == b.window() && a.with_centre({}) == b.with_centre({});
}

/// Whether the window has a centre pixel: both its sides are odd, or its centre was given.
[[nodiscard]] inline bool has_centre(const Footprint& footprint) {
  return footprint.is_off_centre() || (footprint.window().width % 2 == 1 && footprint.window().height % 2 == 1);
}

/// Returns the input at the centre of the window, or nothing if the window has no centre or the centre is a gap.
[[nodiscard]] std::optional<int> centre_of(const Footprint& footprint);

/// Combines the options `window` and `footprint` into one footprint, or returns nothing if neither is given. Throws
/// InputError if both are given and their sizes differ.
[[nodiscard]] std::optional<Footprint> footprint_asked(std::optional<Window> window,
                                                       const std::optional<Footprint>& footprint);

}  // namespace axmed
