/// Where a window reads when it reaches past the edge of an image.
#pragma once

#include <algorithm>

#include "axmed/image.hpp"

namespace axmed {

/// Maps the coordinate `place`, which may lie any distance outside a line of `size` pixels, to the coordinate from 0 to
/// size - 1 that supplies its value. Returns -1 if no pixel does, as beyond the borders `constant` and `copy`.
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

/// Does the same for a line in which `planes` lines are interleaved, as the colours of a Bayer image are. The border
/// rule is applied to each interleaved line separately.
[[nodiscard]] inline int border_source(int place, int size, Border border, int planes) {
  if (place >= 0 && place < size) return place;
  const int plane = (place % planes + planes) % planes;
  const int own =
      plane < size ? border_source((place - plane) / planes, (size - plane + planes - 1) / planes, border) : 0;
  return own < 0 ? -1 : std::min(own * planes + plane, size - 1);
}

}  // namespace axmed
