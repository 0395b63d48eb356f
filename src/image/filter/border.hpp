/// Where a window reads when it reaches past the edge of an image.
#pragma once

#include <algorithm>

#include "axmed/image.hpp"

namespace axmed {

/// The place within 0 to size-1 that stands for `place`, however far outside that is; -1 if there is none.
[[nodiscard]] inline int border_source(int place, int size, Border border) {
  if (place >= 0 && place < size) return place;
  if (border == Border::constant || border == Border::copy) return -1;
  if (border == Border::wrap) return (place % size + size) % size;
  if (border == Border::replicate || size == 1) return std::clamp(place, 0, size - 1);
  const int repeats_edge = border == Border::reflect ? 1 : 0;
  const int period = 2 * (size - 1 + repeats_edge);
  const int phase = (place % period + period) % period;
  return phase < size ? phase : period - repeats_edge - phase;
}

}  // namespace axmed
