/// Which options make a circuit, and which cannot work together.
#include <fmt/core.h>

#include <bit>

#include "circuits/circuit.hpp"

namespace axmed {
namespace {

void refuse_if(bool fault, std::string_view message) {
  if (fault) throw InputError(std::string(message));
}

void check_architecture(Window window, const ExportParams& params) {
  const bool votes = params.arch == Architecture::bitplane || params.arch == Architecture::majority;
  refuse_if(params.lookahead && !votes, "lookahead is for the bitplane and majority architectures");
  refuse_if(params.lookahead && params.pipeline % 2 == 1,
            "lookahead takes two planes at once, so the pipeline must be even, or none");
  refuse_if(params.half_level && (params.arch != Architecture::nodes || !params.retime || params.pipeline == 0),
            "half a level more is for the nodes architecture, pipelined and retimed");
  refuse_if(params.gate_comparators && params.arch != Architecture::nodes,
            "gate comparators are a choice only for the nodes architecture");
  if (params.arch != Architecture::sorted_list) return;
  refuse_if(window.height != 1, "sorted-list takes one value a clock, so it needs a window of one row, such as 31x1");
  refuse_if(params.retime, "sorted-list has no registers to retime");
  refuse_if(params.pixels > 1, "sorted-list takes one value a clock, and so not several pixels");
  refuse_if(is_core(params.format) && params.border != Border::copy && !params.line_gap,
            "sorted-list cannot make a border at the full rate; use the border copy, or a line gap");
}

void check_core(Window window, const ExportParams& params) {
  if (params.frame_width < window.width || params.frame_height < window.height ||
      std::max(params.frame_width, params.frame_height) > longest_side(params)) {
    throw InputError(
        fmt::format("a frame is at least as large as the {}x{} window, with sides of at most {}; {}x{} is not",
                    window.width, window.height, longest_side(params), params.frame_width, params.frame_height));
  }
  refuse_if(params.channels < 1 || params.channels > 4,
            fmt::format("a pixel has 1 to 4 channels, not {}", params.channels));
  refuse_if(params.pixels < 1 || params.pixels > 8 || !std::has_single_bit(static_cast<unsigned>(params.pixels)),
            fmt::format("a core takes 1, 2, 4 or 8 pixels a clock, not {}", params.pixels));
  refuse_if(params.frame_width % params.pixels != 0,
            fmt::format("at {0} pixels a clock a frame's width is a multiple of {0}, which {1} is not", params.pixels,
                        params.frame_width));
  refuse_if(params.line_gap && (params.pixels > 1 || params.border != Border::replicate),
            "a line gap is for one pixel a clock and the border replicate; the border copy needs none");
  refuse_if(params.border == Border::wrap, "the border wrap would need the end of a frame before its start");
  refuse_if(params.border == Border::mirror && (window.width % 2 == 0 || window.height % 2 == 0),
            "the border mirror needs a window with odd sides, as it would read beyond an even one");
  refuse_if(params.share_pairs &&
                (params.arch != Architecture::nodes || params.border != Border::replicate || params.line_gap),
            "sharing pairs is for the nodes architecture and the border replicate, without a line gap");
  refuse_if(params.border_value != 0 && params.border != Border::constant, "a border value is for the border constant");
  refuse_if(border_bits(params) > params.width || (params.border_value < 0 && !params.is_signed),
            fmt::format("{} {}signed bits cannot hold the border value {}", params.width, params.is_signed ? "" : "un",
                        params.border_value));
}

}  // namespace

int border_bits(const ExportParams& params) {
  const auto size = static_cast<unsigned>(std::max(params.border_value, ~params.border_value));
  return std::max(static_cast<int>(std::bit_width(size)) + (params.is_signed ? 1 : 0), 1);
}

void check_circuit(Window window, const ExportParams& params) {
  check_architecture(window, params);
  if (is_core(params.format)) check_core(window, params);
}

bool can_build(Window window, const ExportParams& params) {
  try {
    check_circuit(window, params);
    return is_core(params.format) || !params.share_pairs;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace axmed
