/// From columns to results: a module for each channel, and beside them the flags, delayed by as much.
#include <fmt/core.h>

#include "circuits/architecture.hpp"
#include "circuits/video/stages.hpp"
#include "circuits/window.hpp"
#include "network/sliding.hpp"

namespace axmed {
namespace {

using rtl::Value;

/// The border `copy`: where a window leaves the frame, its centre takes the place of its result.
void copy_edges(rtl::Module& m, Window window, const Feed& feed, LineEnds ends, Value edge_row, Timed& result) {
  m.section("Pixels whose windows leave the frame pass unchanged");
  const int lanes = static_cast<int>(result.outputs.size());
  const int ahead = beats_ahead(window, lanes);
  for (int lane = 0; lane < lanes; ++lane) {
    Value outside = m.delayed(edge_row, ahead);
    for (int beats = 0; beats * lanes + lane < window.width / 2; ++beats)
      outside = outside | m.delayed(ends.first, ahead + beats);
    for (int beats = 0; (beats + 1) * lanes - 1 - lane < (window.width - 1) / 2; ++beats)
      outside = outside | m.delayed(ends.last, ahead - beats);
    const Value centre =
        m.wire(fmt::format("centre_{}", lane), feed.data.word(lane * window.height + window.height / 2, feed.width));
    const Value copies = m.delayed(m.wire(fmt::format("at_edge_{}", lane), outside), result.latency);
    const Value kept = m.delayed(centre, ahead + result.latency);
    result.outputs[lane] = m.reg(fmt::format("chosen_{}", lane), choose(copies, kept, result.outputs[lane]));
  }
  ++result.latency;
}

struct Channel {
  std::shared_ptr<rtl::Module> module;
  std::vector<Value> controls;  ///< What its inputs after the data are to be given.
  int latency = 0;
};

Channel channel_module(const Core& core, const Network& net, const Columns& columns, Value push) {
  const SelectionSpec& spec = core.spec;
  const ArchitectureInfo& arch = *spec.style.arch;
  Channel channel{std::make_shared<rtl::Module>(spec.name + "_channel", "clk")};
  rtl::Module& m = *channel.module;
  const auto control = [&](const std::string& name, Value given, std::string comment) {
    channel.controls.push_back(given);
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
    ends.first = control("line_first", columns.flags.first, "");
    ends.last = control("line_last", columns.flags.last, "");
    if (spec.border != Border::copy) feed.ends = ends;
  }
  const Value edge_row = spec.border == Border::copy ? control("edge_row", columns.flags.edge_row, "") : Value{};
  Timed result = build_selection(m, net, feed, spec);
  if (edge_row) copy_edges(m, core.window, feed, ends, edge_row, result);
  m.output("out_data", rtl::concat(result.outputs));
  channel.latency = result.latency;
  return channel;
}

}  // namespace

Results build_filter(const Core& core, const Network& net, const Columns& columns) {
  rtl::Module& m = core.m;
  const int channels = core.video.channels;
  m.section("The filter");
  const Value push = m.wire("push", core.advance & columns.moves);
  const Channel channel = channel_module(core, net, columns, push);
  std::vector<Value> values(core.values());
  for (int c = 0; c < channels; ++c) {
    std::vector<Value> words;
    for (int lane = 0; lane < core.spec.pixels; ++lane) {
      for (const Value row : columns.rows) words.push_back(row.word(lane * channels + c, core.width));
    }
    std::vector<Value> inputs{m.wire(fmt::format("channel_{}_in_data", c), rtl::concat(words))};
    inputs.insert(inputs.end(), channel.controls.begin(), channel.controls.end());
    const Value out = m.instance(fmt::format("channel_{}", c), channel.module, inputs)[0];
    for (int lane = 0; lane < core.spec.pixels; ++lane) values[lane * channels + c] = out.word(lane, core.width);
  }

  m.section("Its flags. A line that is broken off ends when the next one starts");
  const int clocks = beats_ahead(core.window, core.spec.pixels) + channel.latency;
  const Flags& flags = columns.flags;
  Results results{.data = m.wire("result", rtl::concat(values)), .datapath_latency = channel.latency};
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
  results.valid = m.wire("result_valid", push & results.valid);
  return results;
}

}  // namespace axmed
