/// The stages of the video core, in the order in which pixels pass them: the raster, which finds each beat's place in
/// the frame; the line buffers, which turn beats into columns; and the filter. Around them are the ports, which are
/// either AXI4-Stream or plain video timing.
///
/// A beat is the data of one clock cycle, with one lane for each of its pixels. Three register stages come before the
/// filter, and their names start with a_ (the raster's outputs), b_ (beside the memory read) and c_ (beside the
/// column).
///
/// One signal from a register, `advance`, enables everything up to the column, so no combinational path runs from the
/// output's ready to the input's. The filter remembers earlier columns, so within a line it moves only when a beat
/// arrives. Between lines it runs freely, and empties. With plain timing nothing ever stalls: `advance` is the constant
/// 1, and the filter always runs.
#pragma once

#include <functional>

#include "circuits/spec.hpp"
#include "network/footprint.hpp"
#include "rtl/module.hpp"

namespace axmed {

/// The module under construction, and the settings and signals that every stage needs.
struct Core {
  rtl::Module& m;
  const SelectionSpec& spec;
  const VideoSpec& video;
  Window window;
  Reach reach;
  rtl::Size width;  ///< The bit width of one value inside the core.
  rtl::Size frame_width;
  rtl::Size frame_height;
  rtl::Value reset;    ///< Synchronous, and active high.
  rtl::Value advance;  ///< High while the output can take another result.

  /// Returns the number of values in a beat.
  [[nodiscard]] int values() const { return spec.pixels * video.channels; }
  [[nodiscard]] rtl::Size beat_bits() const { return values() * width; }
  /// Returns the number of beats in a line of the largest frame.
  [[nodiscard]] rtl::Size line_beats() const { return (frame_width + (spec.pixels - 1)) / spec.pixels; }
  [[nodiscard]] Window least_frame() const { return video.least_frame(window); }
  /// Whether the two planes of a Bayer line take turns in one filter. With several pixels in a clock, each plane has a
  /// separate filter.
  [[nodiscard]] bool takes_turns() const { return video.bayer && spec.pixels == 1; }
  /// Whether the input pauses at both ends of each line, which is the line gap.
  [[nodiscard]] bool pauses() const { return video.line_gap && window.width > 1; }
  /// Returns a control register, which loads `next` while `enable` is high. Every control register has a reset, because
  /// a gate-level simulation might otherwise never get it out of the unknown state. A constant needs no register.
  [[nodiscard]] rtl::Value control(const std::string& name, rtl::Value next, rtl::Value enable) const {
    return next == m.bit(true) ? next : m.reg(name, next, {enable, reset});
  }
  [[nodiscard]] rtl::Value control(const std::string& name, rtl::Value next) const {
    return control(name, next, advance);
  }
};

/// The raster's inputs. On AXI4-Stream, the first four are the ports tdata, tvalid, tuser and tlast.
struct Incoming {
  rtl::Value data;
  rtl::Value valid;        ///< With plain timing, this is the port de.
  rtl::Value user;         ///< Marks the first beat of a frame.
  rtl::Value last;         ///< On AXI4-Stream, marks the last beat of a line.
  rtl::Value first;        ///< With plain timing, marks the first beat of a line.
  rtl::Value line_due;     ///< With plain timing, marks the clock cycle in each blank line in which de would rise.
  rtl::Value frame_width;  ///< Set only with a size at run time, as is `frame_height`.
  rtl::Value frame_height;
  rtl::Value threshold;  ///< Set only if the core has this port, as is `bypass`.
  rtl::Value bypass;
};

/// The flags that travel with a beat. While `valid` is low, the other flags mean nothing.
struct Flags {
  rtl::Value valid;
  rtl::Value first;        ///< Whether the beat is the first of its line.
  rtl::Value last;         ///< Whether the beat is the last of its line.
  rtl::Value shown;        ///< Whether the beat gives an output. The beats of a frame's first lines do not.
  rtl::Value opens;        ///< Whether the beat's output is the first of the frame.
  rtl::Value edge_row;     ///< Whether the beat's windows reach above or below the frame.
  rtl::Value before_last;  ///< Whether the next beat is the last of its line.
  rtl::Value last_lane;    ///< The number of the lane in which the lines of this frame end.

  /// Returns the flags one stage later, from registers whose names start with `stage`.
  [[nodiscard]] Flags registered(const Core& core, const std::string& stage) const;
};

/// Returns whether the signal `number` equals `lane`.
[[nodiscard]] inline rtl::Value is_lane(int lane, rtl::Value number) {
  const rtl::Value lane_number = number.module->number(lane, number.bits());
  return lane_number == number ? number.module->bit(true) : equal(number, lane_number);
}

/// Returns whether `lane` lies beyond the end of its line: the beat is the last, and `last_lane` is less than `lane`.
[[nodiscard]] inline rtl::Value is_unused(int lane, rtl::Value last, rtl::Value last_lane) {
  rtl::Value beyond = last.module->bit(false);
  for (int before = 0; before < lane; ++before) beyond = beyond | is_lane(before, last_lane);
  return last & beyond;
}

/// The raster's outputs: a beat with its place in the frame. The beat's signals come from the registers of stage a.
struct Raster {
  rtl::Value ready;  ///< The port s_axis_tready.
  Flags flags;
  rtl::Value data;
  rtl::Value address;              ///< The beat's address in the line memory.
  rtl::Value last_address;         ///< The last address that this frame uses. It is set only for a single-port memory.
  rtl::Value threshold;            ///< The threshold that came with the frame's first beat, if there is such a port.
  rtl::Value bypass;               ///< Likewise for the bypass.
  rtl::Value loads;                ///< Like `flags.valid`, but low for the repeats of a line gap.
  rtl::Value one_beat;             ///< Whether only one word of the line memory is in use.
  std::vector<rtl::Value> in_row;  ///< Element k: whether the beat is in row k of its plane.
  std::vector<rtl::Value> past_end;  ///< Element k: whether the beat is k + 1 rows below its plane's last row.
  rtl::Value flushing;               ///< Whether the beat is in any row below the frame.
  std::vector<std::pair<const char*, rtl::Value>> faults;  ///< The fault outputs of `line_sync`, with their port names.
};

/// The line buffers' outputs: the window column of each pixel in a beat. Here the flags `first`, `last` and
/// `before_last` are low while there is no beat, and `valid` is high only for a beat that gives an output.
struct Columns {
  std::vector<rtl::Value> rows;  ///< One beat for each row of the window, from the top.
  Flags flags;
  rtl::Value moves;    ///< Whether the filter is to take a step.
  rtl::Value started;  ///< Whether there has been a column since the reset.
};

/// What the line memory is to store. A word has one beat of each stored row, with the top row in the low bits.
struct Storing {
  rtl::Value arrives;  ///< Whether stage b has a beat.
  rtl::Value next;     ///< The word for that beat's address, to be stored when the beat moves on.
  rtl::Value latest;   ///< The word that was last stored, from the column register.
  rtl::Size row_bits;  ///< The bits of a word that belong to its last row.
};

/// A stream of filtered beats.
struct Results {
  rtl::Value data;
  rtl::Value valid;
  rtl::Value user;
  rtl::Value last;
  rtl::Value last_lane;      ///< See Flags::last_lane.
  rtl::Value ready;          ///< See Raster::ready.
  int latency = 0;           ///< The clock cycles from the raster's input, apart from whole lines.
  int datapath_latency = 0;  ///< See Circuit.
  SelectionSpec datapath;
};

/// Everything between the ports.
struct Pipeline {
  rtl::Size port_bits;  ///< The width of the two data ports.
  std::string layout;   ///< The comment on the input data port.
  /// Builds the stages. `in` needs only the signals of the video interface, and not the settings ports.
  std::function<Results(Incoming in)> build;
  /// Returns the results' data at the full bit width, for the output port.
  std::function<rtl::Value(const Results& results)> port_data;
};

/// These declare the ports of a video interface, set `core.advance`, and build the pipeline between the ports.
void add_stream_ports(Core& core, const Pipeline& pipeline);
void add_sync_ports(Core& core, const Pipeline& pipeline);

[[nodiscard]] Raster build_raster(const Core& core, Incoming in);
[[nodiscard]] Columns build_line_buffers(const Core& core, const Raster& raster);
[[nodiscard]] Results build_filter(const Core& core, const Network& net, const Raster& raster, const Columns& columns);

/// These build the line memory. Each returns, in stage b, the word that was stored at the raster's address.
[[nodiscard]] rtl::Value two_port_memory(const Core& core, const Raster& raster, const Storing& storing);
[[nodiscard]] rtl::Value single_port_memory(const Core& core, const Raster& raster, const Storing& storing);

/// Returns the raster's data one stage later. With a replicated or constant border, the lanes beyond the end of a line
/// are filled with that border.
[[nodiscard]] rtl::Value beat_with_border(const Core& core, const Raster& raster);
/// Returns the column with the top and bottom borders put in. `rows` has the rows from the line buffers, top row first,
/// and then the new row. Both `rows` and the result are one stage later than `raster`.
[[nodiscard]] std::vector<rtl::Value> with_top_and_bottom(const Core& core, const Raster& raster,
                                                          std::vector<rtl::Value> rows);

}  // namespace axmed
