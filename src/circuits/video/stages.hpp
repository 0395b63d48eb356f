/// The stages of the video core, in the order in which pixels pass them.
///
/// One registered signal, `advance`, moves everything up to the column, so no path runs from one port to another. The
/// filter behind it remembers earlier columns, so within a line it moves only when a beat arrives. Between lines it
/// runs freely, and empties.
#pragma once

#include "circuits/spec.hpp"
#include "rtl/module.hpp"

namespace axmed {

/// What every stage needs.
struct Core {
  rtl::Module& m;
  const SelectionSpec& spec;
  const VideoSpec& video;
  Window window;
  rtl::Size width;  ///< Of a value.
  rtl::Size frame_width;
  rtl::Size frame_height;
  rtl::Value reset;
  rtl::Value advance;

  [[nodiscard]] int values() const { return spec.pixels * video.channels; }
  [[nodiscard]] rtl::Size beat_bits() const { return values() * width; }
  [[nodiscard]] int rows_above() const { return window.height / 2; }
  [[nodiscard]] int rows_below() const { return (window.height - 1) / 2; }
  [[nodiscard]] Window least_frame() const { return video.least_frame(window); }
  /// Whether the beats of two planes take turns in one filter. With more pixels a clock, each plane has its own.
  [[nodiscard]] bool takes_turns() const { return video.bayer && spec.pixels == 1; }
  [[nodiscard]] bool pauses() const { return video.line_gap && window.width > 1; }
};

struct Incoming {
  rtl::Value data;
  rtl::Value valid;
  rtl::Value user;
  rtl::Value last;
  rtl::Value frame_width;  ///< These two only with a size at run time.
  rtl::Value frame_height;
  rtl::Value threshold;  ///< These two if there are such ports.
  rtl::Value bypass;
};

/// What is known of a beat. All but `valid` mean nothing without it.
struct Flags {
  rtl::Value valid;
  rtl::Value first;        ///< Of its line.
  rtl::Value last;         ///< Of its line.
  rtl::Value shown;        ///< Whether it gives an output, which those of the first lines do not.
  rtl::Value opens;        ///< Whether that output is the frame's first.
  rtl::Value edge_row;     ///< Whether its windows reach above or below the frame.
  rtl::Value before_last;  ///< Whether the next beat is the last of its line.
  rtl::Value last_lane;    ///< The number of the lane in which its frame's lines end.

  /// The same, a stage later.
  [[nodiscard]] Flags registered(const Core& core, const std::string& stage) const;
};

[[nodiscard]] inline rtl::Value is_lane(int lane, rtl::Value number) {
  const rtl::Value own = number.module->number(lane, number.bits());
  return own == number ? number.module->bit(true) : equal(number, own);
}

/// Whether a lane lies beyond the end of its line.
[[nodiscard]] inline rtl::Value is_unused(int lane, rtl::Value last, rtl::Value last_lane) {
  rtl::Value beyond = last.module->bit(false);
  for (int before = 0; before < lane; ++before) beyond = beyond | is_lane(before, last_lane);
  return last & beyond;
}

/// A beat with its place in the frame, from registers.
struct Raster {
  rtl::Value ready;
  rtl::Size line_beats;
  Flags flags;
  rtl::Value data;
  rtl::Value address;    ///< In the line memory.
  rtl::Value threshold;  ///< These two are its frame's.
  rtl::Value bypass;
  rtl::Value loads;                  ///< Like valid, but low for the repeats of a line gap.
  rtl::Value one_beat;               ///< Whether that is all that the line memory holds.
  std::vector<rtl::Value> in_row;    ///< Whether it is in each of its plane's first rows.
  std::vector<rtl::Value> past_end;  ///< Whether it is in each of the rows after its plane's last.
  rtl::Value flushing;               ///< Whether it is in any of those.
  std::vector<std::pair<const char*, rtl::Value>> faults;  ///< Outputs, by name.
};

/// A beat's columns. Here the flags are low without a beat.
struct Columns {
  std::vector<rtl::Value> rows;  ///< A beat each, from the top.
  Flags flags;
  rtl::Value moves;    ///< Whether the filter is to take a step.
  rtl::Value started;  ///< Whether there has been a column since the reset.
};

struct Results {
  rtl::Value data;
  rtl::Value valid;
  rtl::Value user;
  rtl::Value last;
  rtl::Value last_lane;
  int datapath_latency = 0;
  SelectionSpec datapath;
};

[[nodiscard]] Raster build_raster(const Core& core, Incoming in);
[[nodiscard]] Columns build_line_buffers(const Core& core, const Raster& raster);
[[nodiscard]] Results build_filter(const Core& core, const Network& net, const Raster& raster, const Columns& columns);
/// Drives `spare_valid`, of which `advance` is the inverse.
[[nodiscard]] Results build_output(const Core& core, const Results& results, rtl::Value ready, rtl::Value spare_valid);

/// The data, with zeros in the lanes beyond the end of a line.
[[nodiscard]] rtl::Value in_used_lanes(const Core& core, const Results& results, const rtl::Size& width);

/// The raster's data a stage later. In the lanes beyond the end of a line, it has a flat border.
[[nodiscard]] rtl::Value beat_with_border(const Core& core, const Raster& raster);
/// The column, given the rows that the line buffers hold and the new one, and the raster's flags a stage later.
[[nodiscard]] std::vector<rtl::Value> with_top_and_bottom(const Core& core, const Raster& raster,
                                                          std::vector<rtl::Value> rows);

}  // namespace axmed
