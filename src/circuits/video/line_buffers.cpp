/// The line buffers are one memory, for all channels and lanes, in which each word shifts up a row for each line.
#include <fmt/core.h>

#include "circuits/video/stages.hpp"

namespace axmed {

using rtl::Value;

Columns build_line_buffers(const Core& core, const Raster& raster) {
  rtl::Module& m = core.m;
  m.section("The line buffers, and the column that they give. Its top row is in the low bits");
  const int stored = core.window.height - 1;
  const rtl::Size beat = core.beat_bits();
  const Flags flags = raster.flags.registered(core, "b");
  const Value arrives = m.reg("b_loads", raster.loads, {core.advance, core.reset});
  const Value loads = m.wire("column_loads", core.advance & arrives);
  const Value column = m.state("column", core.window.height * beat);

  std::vector<Value> rows{m.reg("b_pixel", raster.data)};
  if (stored > 0) {
    const Value lines = m.memory("lines", core.video.pitch() * raster.line_beats, stored * beat);
    const Value fetched = m.reg("fetched", m.read(lines, raster.address));
    // In a line of one beat, the word needed has not been written back yet.
    const Value above =
        m.wire("above", choose(m.reg("b_one_beat", raster.one_beat), column.slice(beat, stored * beat), fetched));
    for (int row = 0; row < stored; ++row) rows.insert(rows.end() - 1, above.word(row, beat));
    rows = with_top_and_bottom(core, raster, rows);
    m.write(lines, loads, m.reg("b_x", raster.address), rtl::concat(std::span(rows).subspan(1)));
  }
  m.drive(column, rtl::concat(rows), {loads});

  Columns columns;
  for (int row = 0; row <= stored; ++row) columns.rows.push_back(column.word(row, beat));
  columns.flags = Flags{.valid = flags.valid & flags.shown,
                        .first = flags.valid & flags.first,
                        .last = flags.valid & flags.last,
                        .shown = flags.shown,
                        .opens = flags.opens,
                        .edge_row = flags.edge_row,
                        .before_last = flags.valid & flags.before_last}
                      .registered(core, "c");
  const Value in_line = m.reg("within_line", flags.shown & ~flags.last, {core.advance & flags.valid, core.reset});
  columns.moves = m.reg("c_moves", flags.valid | ~in_line);
  columns.started = m.state("has_column");
  m.drive(columns.started, m.bit(true), {loads, core.reset});
  columns.threshold = raster.threshold;
  return columns;
}

}  // namespace axmed
