/// The top module of the video core, a whole filter on AXI4-Stream. This file declares the ports and parameters, and
/// connects the stages of stages.hpp.
#include <fmt/format.h>

#include "circuits/circuit.hpp"
#include "circuits/video/stages.hpp"
#include "rtl/figures.hpp"

namespace axmed {

using rtl::Value;

std::string frame_parameter(const char* side, const VideoSpec& video) {
  const bool taken = video.runtime_size && video.ignores_case;
  return (taken ? "MAX_FRAME_" : "FRAME_") + std::string(side);
}

namespace {

/// Makes elaboration stop if a design sets a parameter to a value that the export would have refused.
void limit_parameters(const Core& core) {
  const auto limit = [&](const rtl::Size& size, int least, int most) {
    core.m.require(least, size, fmt::format("{}_at_least_{}", size.text(), least));
    core.m.require(size, most, fmt::format("{}_at_most_{}", size.text(), most));
  };
  limit(core.width, border_bits(core.spec), widest_value);
  limit(core.frame_width, core.least_frame().width, longest_side(core.video));
  limit(core.frame_height, core.least_frame().height, longest_side(core.video));
}

}  // namespace

Circuit build_core(const Network& net, const SelectionSpec& spec, const VideoSpec& video) {
  const auto top = std::make_shared<rtl::Module>(spec.name, "aclk");
  rtl::Module& m = *top;
  // With `keep_bits`, the whole core carries only the top bits. But switching, a bypass or a passed channel leaves
  // pixels unchanged, and those pixels need all their bits.
  const SelectionSpec inner = spec.switching || video.bypass || video.pass_channel ? spec : spec.narrowed();
  const bool narrows = inner.width < spec.width;
  const rtl::Size width = declare_width(m, spec);
  Core core{m,
            inner,
            video,
            net.sliding()->window,
            reach_of(net.footprint()),
            narrows ? rtl::Size(inner.width) : width,
            m.constant(frame_parameter("WIDTH", video), rtl::Constant::parameter, video.frame_width),
            m.constant(frame_parameter("HEIGHT", video), rtl::Constant::parameter, video.frame_height),
            ~m.input("aresetn")};
  limit_parameters(core);
  Incoming in;
  if (video.runtime_size) {
    in.frame_width = m.input("frame_width", 16, "In pixels; both are read with a frame's first beat.");
    in.frame_height = m.input("frame_height", 16);
  }
  if (spec.switching.from_port) in.threshold = m.input("threshold", width, "Unsigned; read with a frame's first beat.");
  if (video.bypass) in.bypass = m.input("bypass", {}, "High with a frame's first beat: the frame passes unchanged.");
  const rtl::Size beat_bits = core.values() * width;
  const rtl::Size port_bits = video.pad_bytes ? 8 * ((beat_bits + 7) / 8) : beat_bits;
  const Value data =
      m.input("s_axis_tdata", port_bits,
              core.values() == 1 ? "" : "Pixels from the left, each with its channels, from the low bits.");
  in.data = narrows ? top_bits(m, data.slice(0, beat_bits), spec) : data.slice(0, beat_bits);
  in.valid = m.input("s_axis_tvalid");
  const Value spare_valid = m.state("spare_valid");
  core.advance = m.wire("advance", ~spare_valid);
  m.set_enable(core.advance);

  m.declare_output("s_axis_tready");
  in.user = m.input("s_axis_tuser");
  in.last = m.input("s_axis_tlast", {}, video.line_sync ? "" : "Not needed: lines are counted.");
  m.declare_output("m_axis_tdata");
  m.declare_output("m_axis_tvalid");
  const Value ready = m.input("m_axis_tready");

  const Raster raster = build_raster(core, in);
  Results results = build_filter(core, net, raster, build_line_buffers(core, raster));
  if (!narrows) results.data = in_used_lanes(core, results, width);
  Results out = build_output(core, results, ready, spare_valid);
  if (narrows) {
    out.data = refilled(m, out.data, spec);
    out.data = in_used_lanes(core, out, width);
  }
  m.output("s_axis_tready", raster.ready);
  m.output("m_axis_tdata", extend(out.data, port_bits));
  m.output("m_axis_tvalid", out.valid);
  m.output("m_axis_tuser", out.user);
  m.output("m_axis_tlast", out.last);
  for (const auto& [name, fault] : raster.faults) m.output(name, fault, "High for a clock at each such fault.");
  // The latency is counted along the path of tuser. With a line gap, the first output also waits for the repeats of the
  // first column.
  const int latency = rtl::clocks_between(in.user, results.user) + rtl::clocks_between(results.user, out.user) +
                      (core.pauses() ? core.window.width / 2 : 0);
  return {top, latency, results.datapath_latency, results.datapath};
}

}  // namespace axmed
