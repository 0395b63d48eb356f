/// The video that a core's bench plays, and what must come out. The first half goes at full speed, and the rest with
/// stalls on both sides.
#pragma once

#include "codegen/unit.hpp"
#include "image/filter/border.hpp"

namespace axmed {

struct TestVideo {
  struct Frame {
    int width = 0;  ///< In pixels.
    int height = 0;
  };
  std::vector<Frame> frames;
  Frame largest;  ///< For the core's parameters.
  std::vector<std::string> notes;
  int beats = 0;
  int port_bits = 0;
  /// Beats are kept several to a word, which compiles far faster. Each takes a whole number of hexadecimal digits.
  int slot_bits = 0;
  int beats_per_word = 0;
  std::vector<std::string> given;  ///< Words, in hexadecimal.
  std::vector<std::string> expected;
};

/// What a core must give for a pixel of a frame, whose values are `at(x, y)`. Low bits that it drops may remain.
template <class Value>
[[nodiscard]] Value filtered_pixel(const Network& net, TestVideo::Frame size, int x, int y, Border border,
                                   const Value& constant, const auto& at, const auto& output_for) {
  const Window window = net.sliding()->window;
  std::vector<Value> inputs;
  for (int k = 0; k < net.inputs(); ++k) {
    const int across = border_source(x + k % window.width - window.width / 2, size.width, border);
    const int down = border_source(y + k / window.width - window.height / 2, size.height, border);
    const bool inside = across >= 0 && down >= 0;
    if (!inside && border == Border::copy) return at(x, y);
    inputs.push_back(inside ? at(across, down) : constant);
  }
  return output_for(inputs);
}

/// The parameters' image as Filter filters it, or else a few small frames as the network itself does.
[[nodiscard]] TestVideo test_video(const Unit& unit);

inline constexpr std::string_view video_purpose =
    "This bench runs frames through the core, checks every pixel and the protocol, and prints PASS or fails.";

/// Clocks without a beat in or out, after which the core is taken to hang.
[[nodiscard]] inline int longest_silence(const Unit& unit) { return 1000 + 8 * unit.latency(); }

}  // namespace axmed
