#include "cli/circuit_flags.hpp"

namespace axmed::cli {

void CircuitFlags::declare(Options& options) {
  options.group("Hardware");
  options.integer("--width", "BITS", "The width of a value (default: 8)", width_, 1, 4096);
  options.flag("--signed", "Values are two's complement", params_.is_signed);
  options.one("--pipeline", "K|none", "Registers after every K levels of nodes (default: 1)",
              [this](const std::string& given) {
                params_.pipeline = given == "none" ? 0 : static_cast<int>(parse_integer(given, 0, max_nodes));
              });
  options.flag("--clock-enable", "Add the port ce", params_.clock_enable);
  options.flag("--valid", "Add the ports in_valid, out_valid and rst", params_.valid);
  options.window("The window of an ordinary network; a datapath then takes a column a clock", params_.window);
  options.one("--frame", "WxH", "stream: the frame size (default: 1920x1080)",
              [this](const std::string& given) { frame_ = parse_two(given, "xX", "1920x1080"); });
  options.flag("--line-gap", "stream: pause for W-1 clocks in each line, for a smaller core", params_.line_gap);
  options.group("Options");
}

ExportParams CircuitFlags::params(ExportFormat format) const {
  if (frame_ && format != ExportFormat::stream) throw InputError("--frame is for --format stream");
  if (format == ExportFormat::c && (width_ || params_.is_signed)) {
    throw InputError("--width and --signed are for hardware; for C, give --type");
  }
  ExportParams result = params_;
  result.format = format;
  result.width = width_.value_or(result.width);
  if (frame_) std::tie(result.frame_width, result.frame_height) = *frame_;
  return result;
}

}  // namespace axmed::cli
