/// Writes a circuit's file. Most of the code here words the paragraph of the header comment that describes the timing
/// and the ports.
#include "codegen/hardware.hpp"

#include "circuits/centres.hpp"
#include "network/footprint.hpp"

namespace axmed {
namespace {

std::string_view describe(Border border) {
  switch (border) {
    case Border::replicate:
      return "Borders are replicated.";
    case Border::reflect:
      return "Borders are reflected, with the edge repeated.";
    case Border::mirror:
      return "Borders are mirrored.";
    case Border::constant:
      return "Borders are constant.";
    case Border::copy:
    case Border::wrap:
      break;
  }
  return "A pixel whose window leaves the frame passes unchanged.";
}

std::string core_timing(const Unit& unit) {
  const SelectionSpec& selection = unit.spec.selection;
  const Window window = unit.network.sliding()->window;
  const VideoSpec& video = unit.spec.video;
  const int below = reach_of(unit.footprint).down * video.pitch();
  std::string text = fmt::format("It takes {} a clock",
                                 selection.pixels == 1 ? "a pixel" : fmt::format("{} pixels", selection.pixels));
  if (video.channels > 1) text += fmt::format(", of {} channels that are filtered alone", video.channels);
  if (video.pass_channel) text += fmt::format(", but for channel {}, which passes unchanged", *video.pass_channel);
  if (video.bayer) text += ", of a Bayer frame whose four planes are filtered alone, each with its own borders";
  const std::string lines = fmt::format("{} line{}", below, below == 1 ? "" : "s");
  const std::string size = fmt::format(
      "has the size that {}, which must be at least {}x{}",
      video.runtime_size ? "frame_width and frame_height have then, up to the parameters'" : "the parameters give",
      video.least_frame(window).width, video.least_frame(window).height);
  if (video.plain_timing) {
    const int blanking = unit.hardware.least_blanking;
    text += fmt::format(
        ". The output has the input's timing, delayed by {0} and {1} clocks. All lines, blank ones too, must be "
        "equally "
        "long. The least blanking is {2} clock{3} after each line, and {0} after each frame. {4} A frame starts with "
        "the first in_de after an edge of in_vsync, and {5}. Broken timing spoils only the frame that has it.",
        lines, unit.latency(), blanking, blanking == 1 ? "" : "s", describe(selection.border), size);
    if (below > 0) text += " The parameter MAX_BLANKING must be at least the number of blank clocks after a line.";
  } else {
    if (video.line_gap && window.width > 1)
      text += fmt::format(", and pauses for {} clocks in each line", window.width - 1);
    text += fmt::format(
        ". After a frame it pauses for {}, while the last lines come out. Latency: those lines and {} clocks. {} A "
        "frame starts at tuser and {}; an early tuser abandons the frame under way, and pixels outside a frame are "
        "dropped.",
        lines, unit.latency(), describe(selection.border), size);
  }
  if (selection.pixels > 1) text += " Lanes beyond the end of a line are ignored, and come out as zero.";
  if (video.line_sync)
    text += " A line that ends early is filled with its last pixel, and a line that ends late is cut.";
  if (unit.switching().from_port)
    text += " The port threshold is read with a frame's first beat, and holds for that frame.";
  if (video.bypass)
    text += " If bypass is high with a frame's first beat, that frame passes unchanged, with the same latency.";
  return text;
}

std::string datapath_timing(const Unit& unit) {
  const char* clocks = unit.spec.clock_enable ? "enabled clock" : "clock";
  std::string text = unit.latency() == 0
                         ? "Latency: 0 clocks; no register lies between the newest input and the output."
                         : fmt::format("Latency: {} {}{}, with a new input on each.", unit.latency(), clocks,
                                       unit.latency() == 1 ? "" : "s");
  if (unit.network.sliding() != nullptr) {
    text += " An input is one column, top row first; the output is for the window that ends with it.";
  }
  if (unit.switching().from_port)
    text += threshold_lag(unit.spec.selection) > 0
                ? fmt::format(" The port threshold is not delayed: an output obeys its value of one {} before.", clocks)
                : " The port threshold acts at once.";
  return text;
}

}  // namespace

std::string timing_of(const Unit& unit) { return unit.spec.is_core ? core_timing(unit) : datapath_timing(unit); }

std::string write_hardware(const Unit& unit) {
  const Language& language = *unit.format.language;
  return unit.header(language.comment, timing_of(unit)) + language.print(*unit.hardware.top);
}

}  // namespace axmed
