/// What a circuit is to be, in parts, so that each stage sees only what it needs.
#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "axmed/image.hpp"
#include "network/precision.hpp"

namespace axmed {

struct ArchitectureInfo;

/// How a circuit is built. But for its precision, any style computes the same function.
struct Style {
  const ArchitectureInfo* arch = nullptr;
  int pipeline = 1;  ///< Registers follow every so many levels of nodes, or bit planes; 0 for none.
  bool retime = false;
  bool lookahead = false;
  bool half_level = false;
  bool gate_comparators = false;
  bool share_pairs = false;
  bool ring = false;
  Precision precision;

  friend bool operator==(const Style&, const Style&) = default;
};

/// The network's output replaces the centre only where the two differ by more than this.
struct Threshold {
  std::uint64_t value = 0;  ///< With a port, only what the meter holds it at.
  bool from_port = false;
  int centre_row = 0;  ///< Which value of a column, or which input, the centre is.
};

/// What an architecture builds: the part that a datapath and a video core share.
struct SelectionSpec {
  std::string name;  ///< Of the top module, with which those of the inner ones start.
  int width = 8;
  bool is_signed = false;
  Style style;
  int pixels = 1;  ///< In a clock.
  Border border = Border::replicate;
  int border_value = 0;
  std::optional<Threshold> threshold;
  int step = 1;  ///< Clocks from a window's column to its next: 2 where the pixels of two planes take turns.

  /// For all that lies behind the ports, where only the bits that are kept remain.
  [[nodiscard]] SelectionSpec narrowed() const {
    SelectionSpec inner = *this;
    if (style.precision.keep_bits == 0) return inner;
    inner.width = style.precision.keep_bits;
    inner.border_value >>= std::min(width - inner.width, 31);
    return inner;
  }
};

struct VideoSpec {
  int frame_width = 0;
  int frame_height = 0;
  int channels = 1;
  bool runtime_size = false;
  bool pad_bytes = false;
  bool line_gap = false;
  bool ignores_case = false;  ///< Whether the language does, in names.
  bool bayer = false;
  bool line_sync = false;
  std::optional<int> pass_channel;
  bool bypass = false;
  bool memory_module = false;

  /// From a pixel to the next of its plane, either way.
  [[nodiscard]] int pitch() const { return bayer ? 2 : 1; }
  [[nodiscard]] Window least_frame(Window window) const { return {pitch() * window.width, pitch() * window.height}; }
};

struct CircuitSpec {
  SelectionSpec selection;
  bool clock_enable = false;
  bool valid = false;
  std::optional<VideoSpec> video;  ///< For a core; otherwise it is a plain datapath.
};

}  // namespace axmed
