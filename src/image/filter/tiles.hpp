/// Exact ranks of several windows at once, each a row below the last.
#pragma once

#include "image/filter/passes.hpp"
#include "image/filter/task.hpp"

namespace axmed {

struct TileParams {
  int least = 0;  ///< The ranks, from 0. Each window has a row of output for each of them.
  int most = 0;
  int pixel_bytes = 1;
  bool carries = false;  ///< Whether a call may leave sorted rows for the next.
  bool with_centres = false;
};

/// It has one pass.
[[nodiscard]] Plan plan_tiles(const WindowLayout& pile, const TileParams& params);

}  // namespace axmed
