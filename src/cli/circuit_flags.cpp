#include "circuit_flags.hpp"

#include <fmt/core.h>

#include "console.hpp"

namespace axmed::cli {

void CircuitFlags::declare(Options& options) {
  options.group("Architecture");
  options.choice("--arch", "How the circuit computes (default: nodes)", params_.arch);
  options.parsed("--pipeline", "K|none", "Registers after every K levels of nodes, or bit planes (default: 1)",
                 params_.pipeline, parse_pipeline);
  options.flag("--retime", "Put the registers where fewer are needed", params_.retime);
  options.flag("--half-level", "nodes, with --retime: a stage may take half a level more", params_.half_level);
  options.flag("--gate-comparators", "nodes: write comparators as gates, for standard cells; fixes the width",
               params_.gate_comparators);
  options.flag("--lookahead", "bitplane, majority: work on two planes at once", params_.lookahead);
  options.flag("--share-pairs", "A core of nodes: share work on two columns, even at a replicated border",
               params_.share_pairs);
  options.window("The window of an ordinary network; a datapath then takes a column a clock", params_.window);
  declare_interface(options);
}

void CircuitFlags::declare_interface(Options& options) {
  options.group("Hardware");
  options.integer("--width", "BITS", "The width of a value (default: 8)", width_, 1, 4096);
  options.flag("--signed", "Values are two's complement", params_.is_signed);
  options.flag("--clock-enable", "Add the port ce", params_.clock_enable);
  options.flag("--valid", "Add the ports in_valid, out_valid and rst", params_.valid);
  options.group("The video core");
  options.one("--frame", "WxH", "The frame size, or the largest (default: 1920x1080)",
              [this](const std::string& given) { frame_ = parse_two(given, "xX", "1920x1080"); });
  options.integer("--channels", "C", "Values in a pixel, each filtered alone (default: 1)", params_.channels, 1, 4);
  options.integer("--pixels", "P", "1, 2, 4 or 8 pixels a clock (default: 1)", params_.pixels, 1, 8);
  options.flag("--runtime-size", "Add the ports frame_width and frame_height", params_.runtime_size);
  options.choice("--border", "As in filter (default: replicate)", params_.border);
  options.integer("--border-value", "V", "The value of a constant border (default: 0)", params_.border_value, INT32_MIN,
                  INT32_MAX);
  options.flag("--pad-bytes", "Pad tdata with zeros to whole bytes", params_.pad_bytes);
  options.flag("--line-gap", "Pause for W-1 clocks in each line, for a smaller core", params_.line_gap);
  options.group("Options");
}

ExportParams CircuitFlags::params(ExportFormat format) const {
  const bool core = format == ExportFormat::stream || format == ExportFormat::stream_vhdl;
  if (frame_ && !core) throw InputError("--frame is for --format stream");
  if (format == ExportFormat::c && (width_ || params_.is_signed)) {
    throw InputError("--width and --signed are for hardware; for C, give --type");
  }
  ExportParams result = params_;
  result.format = format;
  result.width = width_.value_or(result.width);
  if (frame_) std::tie(result.frame_width, result.frame_height) = *frame_;
  if (const int bits = result.pixels * result.channels * result.width; core && bits % 8 != 0 && !result.pad_bytes) {
    note(fmt::format("tdata has {} bits, and AXI4-Stream asks for whole bytes; --pad-bytes pads it", bits));
  }
  return result;
}

}  // namespace axmed::cli
