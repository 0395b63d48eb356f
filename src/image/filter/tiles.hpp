/// Plans the comparators that compute exact ranks for a tile: several windows at once, each one row below the last. The
/// windows of a tile overlap, and so share most of their sorting. tiles.cpp explains the algorithm.
#pragma once

#include "image/filter/passes.hpp"
#include "image/filter/task.hpp"

namespace axmed {

struct TileParams {
  /// The lowest and the highest rank to compute, counted from 0. Each window has one output row for each rank in this
  /// range: rank r of window w goes to output row w * (most - least + 1) + r - least.
  int least = 0;
  int most = 0;
  int pixel_bytes = 1;   ///< The distance in bytes between neighbouring columns of the window.
  bool carries = false;  ///< Whether a call may leave sorted values for the next call, which must be the tile below.
  bool with_centres = false;  ///< Whether to fill in Pass::centres, which a threshold needs.
};

/// Chooses the number of windows in a tile, and returns a plan with a single pass.
[[nodiscard]] Plan plan_tiles(const WindowLayout& layout, const TileParams& params);

}  // namespace axmed
