/// From columns to results: a module for each channel, and beside them the flags, delayed by as much.
#include <fmt/format.h>

#include <array>

#include "circuits/centres.hpp"
#include "circuits/video/stages.hpp"
#include "circuits/window.hpp"
#include "network/sliding.hpp"

namespace axmed {
namespace {

using rtl::Value;

/// Each lane's centre beside its result. `edge_row` is set for the border `copy`.
std::vector<Alternatives> alternatives_of(rtl::Module& m, Window window, const Feed& feed, const LineEnds& ends,
                                          Value edge_row, const Timed& result, int step) {
  const int lanes = static_cast<int>(result.outputs.size());
  const int ahead = beats_ahead(window, lanes);
  std::vector<Alternatives> all;
  for (int lane = 0; lane < lanes; ++lane) {
    const Value centre =
        m.wire(fmt::format("centre_{}", lane), feed.data.word(lane * window.height + window.height / 2, feed.width));
    all.push_back({m.delayed(centre, step * ahead + result.latency), result.outputs[lane]});
    if (!edge_row) continue;
    Value outside = m.delayed(edge_row, step * ahead);
    for (int beats = 0; beats * lanes + lane < window.width / 2; ++beats)
      outside = outside | m.delayed(ends.first, step * (ahead + beats));
    for (int x = lane; x < lane + (window.width - 1) / 2; ++x)
      outside = outside | m.delayed(ends.last[x % lanes], step * (ahead - x / lanes));
    all.back().at_edge = m.delayed(m.wire(fmt::format("at_edge_{}", lane), outside), result.latency);
  }
  return all;
}

/// One of the raster's settings, for the frame whose beat is so many steps into the filter. Frames that are short,
/// beside the pipeline, follow each other through it, so the value is handed along as often as the shortest needs.
Value setting_after(const Core& core, const Columns& columns, const char* name, Value setting, Value push, int steps) {
  constexpr int stages_before = 3;
  rtl::Module& m = core.m;
  const Window least = core.least_frame();
  const int beats = (least.width + core.spec.pixels - 1) / core.spec.pixels * least.height;
  Value held = beats < stages_before || steps == 0 ? m.delayed(setting, stages_before - 1) : setting;
  for (int step = 0; step < steps; ++step) {
    if (step % beats != 0 && step + 1 < steps) continue;
    held = m.reg(fmt::format("{}_{}", name, step), held,
                 {push & flag_line(m, "user_line", columns.flags.opens, step, {push})});
  }
  return held;
}

/// Whether a lane has the last pixel of its line, or in a Bayer frame, the last of its plane there.
Value ends_plane(const Core& core, const Flags& flags, int lane) {
  const int pixels = core.spec.pixels;
  Value ends = core.m.bit(false);
  for (int last = lane; last < lane + core.video.pitch(); ++last)
    ends = ends | ((last < pixels ? flags.last : flags.before_last) & is_lane(last % pixels, flags.last_lane));
  return ends;
}

struct Channel {
  std::shared_ptr<rtl::Module> module;
  /// What its inputs after the data are to be given, for even planes and for odd ones.
  std::array<std::vector<Value>, 2> controls;
  int latency = 0;
};

Channel channel_module(const Core& core, const Network& net, const SelectionSpec& spec, const Columns& columns,
                       Value threshold, Value push) {
  const ArchitectureInfo& arch = *spec.style.arch;
  Channel channel{std::make_shared<rtl::Module>(spec.name + "_channel", "clk")};
  rtl::Module& m = *channel.module;
  const auto control = [&](const std::string& name, Value given, std::string comment = "", Value if_odd = {}) {
    channel.controls[0].push_back(given);
    channel.controls[1].push_back(if_odd ? if_odd : given);
    return m.input(name, {}, std::move(comment));
  };
  Feed feed{.width = declare_width(m, spec)};
  feed.data =
      m.input("in_data", spec.pixels * core.window.height * feed.width, "A column for each pixel, top row first.");
  m.set_enable(control("ce", push, "Within a line, only with a beat."));
  if (arch.needs_reset || spec.style.ring) {
    feed.reset = control("rst", core.m.wire("no_column", ~columns.started), "Until there are values to take.");
  }
  LineEnds ends;
  // With a line gap, the raster has made the border already. A window of one value has none to make.
  const bool unbordered = core.pauses() || (core.video.line_gap && !arch.makes_borders);
  if (!unbordered) {
    const Flags& flags = columns.flags;
    ends.first = control("line_first",
                         core.takes_turns() ? flags.first | core.m.reg("d_first", flags.first, {push}) : flags.first);
    const int planes = core.spec.pixels / spec.pixels;
    for (int lane = 0; lane < spec.pixels; ++lane) {
      const bool last = lane + 1 == spec.pixels;
      ends.last.push_back(core.spec.pixels > 1 && is_flat(spec.border)
                              ? (last ? control("line_last", flags.last) : m.bit(false))
                              : control(last ? "line_last" : fmt::format("line_last_{}", lane),
                                        ends_plane(core, flags, lane * planes), "",
                                        ends_plane(core, flags, (lane + 1) * planes - 1)));
    }
    if (spec.border != Border::copy) feed.ends = ends;
  }
  const Value edge_row = spec.border == Border::copy ? control("edge_row", columns.flags.edge_row) : Value{};
  Timed result = build_selection(m, net, feed, spec);
  if (edge_row || spec.threshold) {
    const Value port = threshold ? m.input("threshold", feed.width) : Value{};
    const Timed kept =
        keep_centres(m, alternatives_of(m, core.window, feed, ends, edge_row, result, spec.step), port, spec);
    result = {kept.outputs, result.latency + kept.latency};
    const int steps = spec.step * beats_ahead(core.window, spec.pixels) + result.latency - threshold_lag(spec);
    for (std::vector<Value>& controls : channel.controls) {
      if (port) controls.push_back(setting_after(core, columns, "threshold", threshold, push, steps));
    }
  }
  m.output("out_data", rtl::concat(result.outputs));
  channel.latency = result.latency;
  return channel;
}

}  // namespace

Results build_filter(const Core& core, const Network& net, const Raster& raster, const Columns& columns) {
  rtl::Module& m = core.m;
  // The two planes of a Bayer line are as two channels, unless they take turns.
  const int planes = core.takes_turns() ? 1 : core.video.pitch();
  const int channels = core.video.channels * planes;
  SelectionSpec spec = core.spec.threshold ? core.spec : core.spec.narrowed();
  const bool narrows = spec.width < core.spec.width;
  spec.pixels /= planes;
  spec.step = core.takes_turns() ? 2 : 1;
  m.section("The filter");
  const Value push = m.wire("push", core.advance & columns.moves);
  const Channel channel = channel_module(core, net, spec, columns, raster.threshold, push);
  const int clocks = spec.step * beats_ahead(core.window, spec.pixels) + channel.latency;
  const Value bypass =
      raster.bypass ? setting_after(core, columns, "bypass", raster.bypass, push, clocks) : m.bit(false);
  const auto centre = [&](int value) {
    return flag_line(m, fmt::format("centre_{}", value), columns.rows[core.rows_above()].word(value, core.width),
                     clocks, {push});
  };
  std::vector<Value> values(core.values());
  for (int c = 0; c < channels; ++c) {
    std::vector<Value> words;
    for (int lane = 0; lane < spec.pixels; ++lane) {
      for (const Value row : columns.rows) words.push_back(row.word(lane * channels + c, core.width));
    }
    const Value whole = m.wire(fmt::format("channel_{}_in_data", c), rtl::concat(words));
    std::vector<Value> inputs = channel.controls[c % planes];
    inputs.insert(inputs.begin(), narrows ? top_bits(m, whole, core.spec) : whole);
    Value out = m.instance(fmt::format("channel_{}", c), channel.module, inputs)[0];
    if (narrows) out = refilled(m, out, core.spec);
    const Value passes = c == core.video.pass_channel ? m.bit(true) : bypass;
    for (int lane = 0; lane < spec.pixels; ++lane)
      values[lane * channels + c] = choose(passes, centre(lane * channels + c), out.word(lane, core.width));
  }

  m.section("Its flags. A line that is broken off ends when the next one starts");
  const Flags& flags = columns.flags;
  Results results{.data = m.wire("result", rtl::concat(values)), .datapath_latency = channel.latency, .datapath = spec};
  results.datapath.name = channel.module->name();
  if (clocks > 0) {
    results.valid = flag_line(m, "valid_line", flags.valid, clocks, {push, core.reset});
    results.last = flag_line(m, "last_line", m.reg("d_last", flags.last, {push}) | flags.first, clocks - 1, {push});
  } else {
    // The line's last result has left already. But a line gap begins with a clock that has none, so one more can go.
    const Value broken =
        m.wire("broken_off", flags.first & m.reg("line_open", flags.valid & ~flags.last, {push, core.reset}));
    results.valid = flags.valid | broken;
    results.last = flags.last | broken;
  }
  results.user = flag_line(m, "user_line", flags.opens, clocks, {push});
  results.last_lane = setting_after(core, columns, "last_lane", raster.flags.last_lane, push, clocks);
  results.valid = m.wire("result_valid", push & results.valid);
  return results;
}

}  // namespace axmed
