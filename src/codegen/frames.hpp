/// The test video for a video core's testbench: the AXI4-Stream beats to send, and the beats that must come out.
///
/// The testbenches send the first half of the video at full speed, and the rest with stalls on both the input and the
/// output. They drive the settings ports correctly only during a frame's first beat, and inverted at other times.
#pragma once

#include "codegen/unit.hpp"
#include "image/filter/border.hpp"
#include "network/footprint.hpp"

namespace axmed {

struct TestVideo {
  struct Frame {
    int width = 0;  ///< In pixels.
    int height = 0;
  };
  /// An input port that the core reads with a frame's first beat, such as frame_width.
  struct Setting {
    std::string port;
    int low = 0;   ///< The port's lowest bit within an entry of `frames`.
    int bits = 0;  ///< The port's width, or 0 for a single bit that is not a vector.
  };
  /// A sequence of beats. From its top bit down, a beat is tuser, tlast and tdata. Several beats are packed into each
  /// word, the first in the lowest bits, because a testbench then compiles far faster.
  struct Beats {
    int count = 0;
    std::vector<std::string> words;  ///< In hexadecimal.
  };
  Frame largest;  ///< The frame size that the testbench gives as the core's parameters.
  std::vector<Setting> settings;
  std::vector<std::string> frames;  ///< For each frame, the bits of all its settings, the top bit first.
  std::vector<std::string> notes;   ///< Comments for the testbench, which say what some of the frames test.
  int port_bits = 0;                ///< The width of tdata.
  int slot_bits = 0;  ///< The bits that a beat takes in a word: port_bits + 2, rounded up to a multiple of 4.
  int beats_per_word = 0;
  Beats given;              ///< The core's input.
  Beats expected;           ///< The core's output.
  std::int64_t pixels = 0;  ///< The number of pixels in `expected`.
  /// Each output that flags a fault under `line_sync`, with the number of clock cycles in which it must be high.
  std::vector<std::pair<std::string, int>> faults;
};

/// Returns the network's inputs for pixel (x, y) of a frame, with the border rule applied. `at(x, y)` must return a
/// pixel's value, and `constant` is the value of a constant border. Returns no inputs if the border is Border::copy and
/// the window leaves the frame.
template <class Value>
[[nodiscard]] std::vector<Value> inputs_around(const Footprint& footprint, const CircuitSpec& spec,
                                               TestVideo::Frame size, int x, int y, const Value& constant,
                                               const auto& at) {
  const int width = footprint.window().width;
  const int height = footprint.window().height;
  const Border border = spec.selection.border;
  const int pitch = spec.video.pitch();
  const auto source = [&](int column, int row) {
    return std::pair{border_source(x + (column - footprint.centre().column) * pitch, size.width, border, pitch),
                     border_source(y + (row - footprint.centre().row) * pitch, size.height, border, pitch)};
  };
  const auto inside = [](std::pair<int, int> place) { return place.first >= 0 && place.second >= 0; };
  std::vector<Value> inputs;
  if (border == Border::copy && !(inside(source(0, 0)) && inside(source(width - 1, height - 1)))) return inputs;
  for (int k = 0; k < footprint.size(); ++k) {
    const std::pair<int, int> place = source(footprint.column_of(k), footprint.row_of(k));
    inputs.push_back(inside(place) ? at(place.first, place.second) : constant);
  }
  return inputs;
}

/// Makes the test video for a core. If the specification has an image, the video is that image, and filter() gives the
/// expected output. Otherwise the video is a few small frames, and evaluating the network gives the expected output.
[[nodiscard]] TestVideo test_video(const Unit& unit);

inline constexpr std::string_view video_purpose =
    "This bench runs frames through the core, checks every pixel and the protocol, and prints PASS or fails.";

/// Returns how many clock cycles may pass without a beat in or out before the testbench reports that the core hangs.
[[nodiscard]] inline int longest_silence(const Unit& unit) { return 1000 + 8 * unit.latency(); }

}  // namespace axmed
