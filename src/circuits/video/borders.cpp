/// The borders that are made before the filter: the top, the bottom, and the unused lanes of a line's last beat.
///
/// For the top border, each row that the border repeats is also written, as it arrives, to the place of its copy in the
/// line buffers. The copy then shifts up with the other rows. For the bottom border, the new row is replaced by one of
/// the rows that the line buffers hold. A constant border puts in the constant at the same places.
///
/// Memories in rotation store only the new row. There the top border is put in again for each line that needs it.
#include <fmt/format.h>

#include "circuits/video/stages.hpp"
#include "circuits/window.hpp"

namespace axmed {

using rtl::Value;

std::vector<Value> with_top_and_bottom(const Core& core, const Raster& raster, std::vector<Value> rows) {
  rtl::Module& m = core.m;
  const Border border = core.spec.border;
  if (border == Border::copy) return rows;
  const int newest = core.window.height - 1;
  const std::vector<Value> plain = rows;
  // The border `reflect` repeats the row at the edge, and `mirror` does not.
  const int repeats = border == Border::reflect ? 1 : 0;
  const Value constant = rtl::concat(std::vector(core.values(), border_word(m, core.width, core.spec)));

  // The row that is `up` rows above the frame is a copy of row `source`. While row `y` is the newest, row `source` is
  // `y - source` places above it in the column, and the copy belongs `y + up` places above it.
  for (int up = 1; up <= core.reach.up; ++up) {
    const int source = folds(border) ? up - repeats : 0;
    const bool rotates = core.video.memory.rotate;
    for (int y = rotates ? core.reach.down : source; y <= (rotates ? newest - up : source); ++y) {
      const Value arrives = core.control(fmt::format("b_in_row_{}", y), raster.in_row[y]);
      Value& copy = rows[newest - y - up];
      copy = choose(arrives, border == Border::constant ? constant : plain[newest - y + source], copy);
    }
  }
  // In a folded border, the row that is `down` rows below the frame is a copy of the row `2 * down - repeats` above it.
  for (int down = 1; folds(border) && down <= core.reach.down; ++down) {
    rows[newest] = choose(core.control(fmt::format("b_past_end_{}", down - 1), raster.past_end[down - 1]),
                          plain[newest - 2 * down + repeats], rows[newest]);
  }
  if (!folds(border)) {
    rows[newest] = choose(core.control("b_flush", raster.flushing),
                          border == Border::constant ? constant : plain[newest - 1], rows[newest]);
  }
  for (int row = 0; row <= newest; ++row) m.wire(fmt::format("gathered_{}", row), rows[row]);
  return rows;
}

Value beat_with_border(const Core& core, const Raster& raster) {
  rtl::Module& m = core.m;
  const int pixels = core.spec.pixels;
  if (pixels == 1 || !is_flat(core.spec.border)) return m.reg("b_pixel", raster.data);
  const int pitch = core.video.pitch();
  const int channels = core.video.channels;
  const Value beat = m.state("b_pixel", core.beat_bits());
  std::vector<Value> lanes;
  for (int lane = 0; lane < pixels; ++lane) {
    // A replicated lane copies the previous pixel of its plane. In a Bayer frame, that pixel can be in the previous
    // beat.
    const Value outside = core.spec.border == Border::constant
                              ? rtl::concat(std::vector(channels, border_word(m, core.width, core.spec)))
                          : lane >= pitch ? lanes[lane - pitch]
                                          : beat.word(pixels - 1, channels * core.width);
    const Value unused = is_unused(lane, raster.flags.last, raster.flags.last_lane);
    lanes.push_back(
        m.wire(fmt::format("lane_{}", lane), choose(unused, outside, raster.data.word(lane, channels * core.width))));
  }
  m.drive(beat, rtl::concat(lanes), {core.advance & raster.loads});
  return beat;
}

}  // namespace axmed
