/// The line buffers, which turn each beat into a column of the window's height. They are one memory for all channels
/// and lanes. A word holds the beats of the previous lines at one horizontal position. When a new beat arrives there,
/// the word is read, and is written back shifted up by one row, with the new beat at the bottom.
#include <array>

#include "circuits/video/stages.hpp"

namespace axmed {

using rtl::Value;

namespace {

/// Returns how many top bits the memory stores of value number `value` of the beat in `row`, counted from the top, or
/// nothing if it stores all bits. A row above the centre row never reaches the output unchanged. So such a row needs
/// only the bits that the network keeps, and needs nothing of the channel that passes unfiltered.
std::optional<int> stored_bits(const Core& core, int row, int value) {
  if (row >= core.reach.up) return std::nullopt;
  if (value % core.video.channels == core.video.pass_channel) return 0;
  const int kept = core.spec.style.precision.keep_bits;
  return kept > 0 && kept < core.spec.width ? std::optional(kept) : std::nullopt;
}

bool stores_everything(const Core& core) { return !stored_bits(core, 0, core.video.pass_channel.value_or(0)); }

/// Packs all rows of a column but the top one into the word that the memory holds for the next line.
Value packed(const Core& core, const std::vector<Value>& rows) {
  if (stores_everything(core)) return rtl::concat(std::span(rows).subspan(1));
  std::vector<Value> words;
  for (int row = 0; row + 1 < core.window.height; ++row) {
    for (int value = 0; value < core.values(); ++value) {
      const Value whole = rows[row + 1].word(value, core.width);
      const std::optional<int> bits = stored_bits(core, row, value);
      if (bits != 0) words.push_back(bits ? whole.slice(core.spec.width - *bits, *bits) : whole);
    }
  }
  return rtl::concat(words);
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

/// Returns an SRAM with one read port and one write port, as a separate module. `shape` has the number of words, the
/// bits of a word and the bits of an address. Each is a named constant of the parent module, and becomes a parameter.
std::shared_ptr<rtl::Module> memory_module(const std::string& name, const std::array<rtl::Size, 3>& shape) {
  auto module = std::make_shared<rtl::Module>(name, "clk");
  rtl::Module& m = *module;
  for (const rtl::Size& size : shape) m.constant(size.text(), rtl::Constant::parameter, size.value());
  const auto& [words, word_bits, address_bits] = shape;
  const Value reads = m.input("read_enable", {}, "Never for the word that is being written.");
  const Value read_address = m.input("read_address", address_bits);
  const Value lines = m.memory("lines", words, word_bits);
  m.output("read_data", m.reg("fetched", m.read(lines, read_address), {reads}),
           "Needed only in the clock after a read.");
  const Value writes = m.input("write_enable");
  const Value write_address = m.input("write_address", address_bits);
  m.write(lines, writes, write_address, m.input("write_data", word_bits));
  return module;
}

/// Builds the line memory, and returns the word at the raster's address one stage later, in stage b. `arrives` says
/// that stage b has a beat. When that beat moves on, `next` is written to the same address.
Value fetched(const Core& core, const Raster& raster, Value arrives, Value next) {
  rtl::Module& m = core.m;
  const rtl::Size words = core.video.pitch() * raster.line_beats;
  const Value address = m.reg("b_x", raster.address);
  const Value writes = core.advance & arrives;
  if (!core.video.memory_module) {
    const Value lines = m.memory("lines", words, next.bits());
    m.write(lines, writes, address, next);
    return m.reg("fetched", m.read(lines, raster.address));
  }
  const auto constant = [&](const char* name, const rtl::Size& size) {
    return m.constant(name, rtl::Constant::plain, size);
  };
  const auto module = memory_module(m.name() + "_memory", {constant("WORDS", words), constant("WORD_BITS", next.bits()),
                                                           constant("ADDRESS_BITS", address.bits())});
  // Not every SRAM macro holds its output, so during a stall the word of stage b is read again. The word that is being
  // written is never read.
  const Value reads = choose(core.advance, raster.loads & ~(arrives & equal(raster.address, address)), arrives);
  return m
      .instance("line_memory", module,
                {m.wire("lines_reads", reads), m.wire("lines_address", choose(core.advance, raster.address, address)),
                 writes, address, next})[0]
      .slice(0, next.bits());
}

}  // namespace

Columns build_line_buffers(const Core& core, const Raster& raster) {
  rtl::Module& m = core.m;
  m.section("The line buffers, and the column that they give. Its top row is in the low bits");
  const int stored = core.window.height - 1;
  const rtl::Size beat = core.beat_bits();
  const Flags flags = raster.flags.registered(core, "b");
  const Value arrives = m.reg("b_loads", raster.loads, {core.advance, core.reset});
  const Value loads = m.wire("column_loads", core.advance & arrives);
  const Value column = m.state("column", core.window.height * beat);

  Columns columns;
  for (int row = 0; row <= stored; ++row) columns.rows.push_back(column.word(row, beat));

  std::vector<Value> rows{beat_with_border(core, raster)};
  if (stored > 0) {
    const Value written = packed(core, columns.rows);
    const Value next = m.forward("shifted_up", written.bits());
    // In a line of one beat, the word needed has not been written back yet, so it is taken from the column register.
    const Value above =
        m.wire("above", choose(m.reg("b_one_beat", raster.one_beat), written, fetched(core, raster, arrives, next)));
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
  const Value in_line = m.reg("within_line", flags.shown & ~flags.last, {core.advance & flags.valid, core.reset});
  columns.moves = m.reg("c_moves", flags.valid | ~in_line);
  columns.started = m.state("has_column");
  m.drive(columns.started, m.bit(true), {loads, core.reset});
  return columns;
}

}  // namespace axmed
