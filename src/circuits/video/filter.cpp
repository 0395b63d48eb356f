/// From columns to results: a module for each channel, and beside them the flags, delayed by as much.
#include <fmt/core.h>

#include "circuits/centres.hpp"
#include "circuits/video/stages.hpp"
#include "circuits/window.hpp"
#include "network/sliding.hpp"

namespace axmed {
namespace {

using rtl::Value;

/// Each lane's centre beside its result. `edge_row` is set for the border `copy`.
std::vector<Alternatives> alternatives_of(rtl::Module& m, Window window, const Feed& feed, LineEnds ends,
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
    for (int beats = 0; (beats + 1) * lanes - 1 - lane < (window.width - 1) / 2; ++beats)
      outside = outside | m.delayed(ends.last, step * (ahead - beats));
    all.back().at_edge = m.delayed(m.wire(fmt::format("at_edge_{}", lane), outside), result.latency);
  }
  return all;
}

/// The threshold of the frame whose beat is so many steps into the filter. Frames that are short, beside the pipeline,
/// follow each other through it, so the value is handed along as often as the shortest needs.
Value threshold_after(const Core& core, const Columns& columns, Value push, int steps) {
  constexpr int stages_before = 3;
  rtl::Module& m = core.m;
  const Window least = core.least_frame();
  const int beats = (least.width + core.spec.pixels - 1) / core.spec.pixels * least.height;
  Value held =
      beats < stages_before || steps == 0 ? m.delayed(columns.threshold, stages_before - 1) : columns.threshold;
  for (int step = 0; step < steps; ++step) {
    if (step % beats != 0 && step + 1 < steps) continue;
    held = m.reg(fmt::format("threshold_{}", step), held,
                 {push & flag_line(m, "user_line", columns.flags.opens, step, {push})});
  }
  return held;
}

struct Channel {
  std::shared_ptr<rtl::Module> module;
  std::vector<Value> controls;  ///< What its inputs after the data are to be given.
  int latency = 0;
};

Channel channel_module(const Core& core, const Network& net, const SelectionSpec& spec, const Columns& columns,
                       Value push) {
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
    const Flags& flags = columns.flags;
    const bool turns = core.takes_turns();
    ends.first =
        control("line_first", turns ? flags.first | core.m.reg("d_first", flags.first, {push}) : flags.first, "");
    ends.last = control("line_last", turns ? flags.before_last | flags.last : flags.last, "");
    if (spec.border != Border::copy) feed.ends = ends;
  }
  const Value edge_row = spec.border == Border::copy ? control("edge_row", columns.flags.edge_row, "") : Value{};
  Timed result = build_selection(m, net, feed, spec);
  if (edge_row || spec.threshold) {
    const Value port = columns.threshold ? m.input("threshold", feed.width) : Value{};
    const Timed kept =
        keep_centres(m, alternatives_of(m, core.window, feed, ends, edge_row, result, spec.step), port, spec);
    result = {kept.outputs, result.latency + kept.latency};
    const int steps = spec.step * beats_ahead(core.window, spec.pixels) + result.latency - threshold_lag(spec);
    if (port) channel.controls.push_back(threshold_after(core, columns, push, steps));
  }
  m.output("out_data", rtl::concat(result.outputs));
  channel.latency = result.latency;
  return channel;
}

}  // namespace

Results build_filter(const Core& core, const Network& net, const Columns& columns) {
  rtl::Module& m = core.m;
  // The two planes of a Bayer line are as two channels, unless they take turns.
  const int planes = core.takes_turns() ? 1 : core.video.pitch();
  const int channels = core.video.channels * planes;
  SelectionSpec spec = core.spec;
  spec.pixels /= planes;
  spec.step = core.takes_turns() ? 2 : 1;
  m.section("The filter");
  const Value push = m.wire("push", core.advance & columns.moves);
  const Channel channel = channel_module(core, net, spec, columns, push);
  std::vector<Value> values(core.values());
  for (int c = 0; c < channels; ++c) {
    std::vector<Value> words;
    for (int lane = 0; lane < spec.pixels; ++lane) {
      for (const Value row : columns.rows) words.push_back(row.word(lane * channels + c, core.width));
    }
    std::vector<Value> inputs{m.wire(fmt::format("channel_{}_in_data", c), rtl::concat(words))};
    inputs.insert(inputs.end(), channel.controls.begin(), channel.controls.end());
    const Value out = m.instance(fmt::format("channel_{}", c), channel.module, inputs)[0];
    for (int lane = 0; lane < spec.pixels; ++lane) values[lane * channels + c] = out.word(lane, core.width);
  }

  m.section("Its flags. A line that is broken off ends when the next one starts");
  const int clocks = spec.step * beats_ahead(core.window, spec.pixels) + channel.latency;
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
  results.valid = m.wire("result_valid", push & results.valid);
  return results;
}

}  // namespace axmed
