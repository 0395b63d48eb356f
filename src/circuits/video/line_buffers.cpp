/// The line buffers, which turn each beat into a column of the window's height. For each horizontal position, the line
/// memory (memories.cpp) holds the beats of the previous lines, with all their channels and lanes. When a new beat
/// arrives there, those rows are read, and are stored again shifted up by one, with the new beat at the bottom.
#include "circuits/video/stages.hpp"

namespace axmed {

using rtl::Value;

namespace {

/// Returns how many top bits the memory stores of value number `value` of the beat in `row`, counted from the top, or
/// nothing if it stores all bits. A row above the centre row never reaches the output unchanged. So such a row needs
/// only the bits that the network keeps, and needs nothing of the channel that passes unfiltered.
std::optional<int> stored_bits(const Core& core, int row, int value) {
  // In rotation each memory holds each row in turn, so all rows are stored as the newest is.
  if ((core.video.memory.rotate ? core.window.height - 2 : row) >= core.reach.up) return std::nullopt;
  if (value % core.video.channels == core.video.pass_channel) return 0;
  const int kept = core.spec.style.precision.keep_bits;
  return kept > 0 && kept < core.spec.width ? std::optional(kept) : std::nullopt;
}

bool stores_everything(const Core& core) { return !stored_bits(core, 0, core.video.pass_channel.value_or(0)); }

/// Returns the bits of `beat` that the memory stores in `row`.
Value stored_part(const Core& core, int row, Value beat) {
  if (stores_everything(core)) return beat;
  std::vector<Value> words;
  for (int value = 0; value < core.values(); ++value) {
    const Value whole = beat.word(value, core.width);
    const std::optional<int> bits = stored_bits(core, row, value);
    if (bits != 0) words.push_back(bits ? whole.slice(core.spec.width - *bits, *bits) : whole);
  }
  return rtl::concat(words);
}

/// Packs all rows of a column but the top one into the word that the memory holds for the next line.
Value packed(const Core& core, const std::vector<Value>& rows) {
  std::vector<Value> parts;
  for (int row = 0; row + 1 < core.window.height; ++row) parts.push_back(stored_part(core, row, rows[row + 1]));
  return rtl::concat(parts);
}

/// The reverse of packed(): returns the rows in a memory word, from the top, with zeros for the bits not stored.
std::vector<Value> unpacked(const Core& core, Value word) {
  std::vector<Value> rows;
  rtl::Size at = 0;
  for (int row = 0; row + 1 < core.window.height; ++row) {
    if (stores_everything(core)) {
      rows.push_back(word.word(row, core.beat_bits()));
      continue;
    }
    std::vector<Value> parts;
    for (int value = 0; value < core.values(); ++value) {
      const std::optional<int> bits = stored_bits(core, row, value);
      const rtl::Size stored = bits ? rtl::Size(*bits) : core.width;
      if (bits) parts.push_back(core.m.zeros(core.width - stored));
      if (bits != 0) parts.push_back(word.slice(at, stored));
      at = at + stored;
    }
    rows.push_back(rtl::concat(parts));
  }
  return rows;
}

}  // namespace

Columns build_line_buffers(const Core& core, const Raster& raster) {
  rtl::Module& m = core.m;
  m.section("The line buffers, and the column that they give. Its top row is in the low bits");
  const int stored = core.window.height - 1;
  const rtl::Size beat = core.beat_bits();
  const Flags flags = raster.flags.registered(core, "b");
  const Value arrives = core.control("b_loads", raster.loads);
  const Value loads = m.wire("column_loads", core.advance & arrives);
  const Value column = m.state("column", core.window.height * beat);

  Columns columns;
  for (int row = 0; row <= stored; ++row) columns.rows.push_back(column.word(row, beat));

  std::vector<Value> rows{beat_with_border(core, raster)};
  if (stored > 0) {
    const Value written = packed(core, columns.rows);
    const Value next = m.forward("shifted_up", written.bits());
    const auto memory = core.video.memory.has_one_port() ? single_port_memory : two_port_memory;
    const Value above =
        m.wire("above", memory(core, raster, {arrives, next, written, stored_part(core, stored - 1, rows[0]).bits()}));
    const std::vector<Value> older = unpacked(core, above);
    rows.insert(rows.begin(), older.begin(), older.end());
    rows = with_top_and_bottom(core, raster, rows);
    m.drive(next, packed(core, rows));
  }
  m.drive(column, rtl::concat(rows), {loads});

  columns.flags = Flags{.valid = flags.valid & flags.shown,
                        .first = flags.valid & flags.first,
                        .last = flags.valid & flags.last,
                        .shown = flags.shown,
                        .opens = flags.opens,
                        .edge_row = flags.edge_row,
                        .before_last = flags.valid & flags.before_last,
                        .last_lane = flags.last_lane}
                      .registered(core, "c");
  // Within a line that gives outputs, the filter moves only with a beat. At any other time it runs freely.
  const Value in_line = core.control("within_line", flags.shown & ~flags.last, core.advance & flags.valid);
  columns.moves = core.video.plain_timing ? m.bit(true) : ~core.control("c_waits", in_line & ~flags.valid);
  columns.started = m.state("has_column");
  m.drive(columns.started, m.bit(true), {loads, core.reset});
  return columns;
}

}  // namespace axmed
