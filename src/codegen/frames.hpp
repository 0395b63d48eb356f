/// The video that a core's bench plays, and what must come out. The first half goes at full speed, and the rest with
/// stalls on both sides.
#pragma once

#include "codegen/unit.hpp"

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

/// The parameters' image as Filter filters it, or else a few small frames as the network itself does.
[[nodiscard]] TestVideo test_video(const Unit& unit);

inline constexpr std::string_view video_purpose =
    "This bench runs frames through the core, checks every pixel and the protocol, and prints PASS or fails.";

/// Clocks without a beat in or out, after which the core is taken to hang.
[[nodiscard]] inline int longest_silence(const Unit& unit) { return 1000 + 8 * unit.latency(); }

}  // namespace axmed
