/// The upper and lower borders. Above the frame, each row that a border repeats is also written to its image's place in
/// the line buffers, and shifts along with the rest. Below it, the new row is one of those that they hold.
#include <fmt/core.h>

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
  const bool folds = border == Border::mirror || border == Border::reflect;
  const int repeats = border == Border::reflect ? 1 : 0;
  const Value constant = rtl::concat(std::vector(core.values(), border_word(m, core.width, core.spec)));

  for (int up = 1; up <= core.rows_above(); ++up) {
    const int source = folds ? up - repeats : 0;
    const int place = newest - source - up;
    const Value arrives = m.reg(fmt::format("b_in_row_{}", source), raster.in_row[source]);
    rows[place] = choose(arrives, border == Border::constant ? constant : plain[newest], plain[place]);
  }
  for (int down = 1; folds && down <= core.rows_below(); ++down) {
    rows[newest] = choose(m.reg(fmt::format("b_past_end_{}", down - 1), raster.past_end[down - 1]),
                          plain[newest - 2 * down + repeats], rows[newest]);
  }
  if (!folds) {
    rows[newest] = choose(m.reg("b_flush", raster.flushing), border == Border::constant ? constant : plain[newest - 1],
                          rows[newest]);
  }
  for (int row = 0; row <= newest; ++row) m.wire(fmt::format("gathered_{}", row), rows[row]);
  return rows;
}

}  // namespace axmed
