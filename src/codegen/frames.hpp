/// The video that a core's bench plays, and what must come out. The first half goes at full speed, and the rest with
/// stalls on both sides. Settings are right only with a frame's first beat.
#pragma once

#include "codegen/unit.hpp"
#include "image/filter/border.hpp"

namespace axmed {

struct TestVideo {
  struct Frame {
    int width = 0;  ///< In pixels.
    int height = 0;
  };
  /// An input that is read with a frame's first beat. Without `bits`, it is one bit and no vector.
  struct Setting {
    std::string port;
    int low = 0;
    int bits = 0;
  };
  /// Each is tuser, tlast and tdata. They are kept several to a word, which compiles far faster.
  struct Beats {
    int count = 0;
    std::vector<std::string> words;  ///< In hexadecimal.
  };
  Frame largest;  ///< For the core's parameters.
  std::vector<Setting> settings;
  std::vector<std::string> frames;  ///< The bits of each one's settings.
  std::vector<std::string> notes;
  int port_bits = 0;
  int slot_bits = 0;  ///< Of a beat, in whole hexadecimal digits.
  int beats_per_word = 0;
  Beats given;
  Beats expected;
  std::int64_t pixels = 0;                          ///< That are expected.
  std::vector<std::pair<std::string, int>> faults;  ///< How often each such output must be high.
};

/// The inputs for a pixel of a frame, whose values are `at(x, y)`; or none, where the border copies the pixel.
template <class Value>
[[nodiscard]] std::vector<Value> inputs_around(const Footprint& footprint, const CircuitSpec& spec,
                                               TestVideo::Frame size, int x, int y, const Value& constant,
                                               const auto& at) {
  const int width = footprint.window().width;
  const int height = footprint.window().height;
  const Border border = spec.selection.border;
  const int pitch = spec.video ? spec.video->pitch() : 1;
  const auto source = [&](int column, int row) {
    return std::pair{border_source(x + (column - width / 2) * pitch, size.width, border, pitch),
                     border_source(y + (row - height / 2) * pitch, size.height, border, pitch)};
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

/// The parameters' image as Filter filters it, or else a few small frames as the network itself does.
[[nodiscard]] TestVideo test_video(const Unit& unit);

inline constexpr std::string_view video_purpose =
    "This bench runs frames through the core, checks every pixel and the protocol, and prints PASS or fails.";

/// Clocks without a beat in or out, after which the core is taken to hang.
[[nodiscard]] inline int longest_silence(const Unit& unit) { return 1000 + 8 * unit.latency(); }

}  // namespace axmed
