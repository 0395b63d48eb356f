/// A sliding network as passes along rows of pixels, with vector lanes across the row. It can slide either way.
///
/// Down the image, each step takes one more row, and a delayed signal is the same lane some steps earlier. So there is
/// one pass, which reads each row once and keeps what is shared in registers for a few steps at a time.
///
/// Across the image, a signal delayed by k steps is the same row of values, read k pixels to the left. So one pass
/// stores it and a later one loads it. An ordinary network needs just one pass.
#pragma once

#include <cstddef>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// Passes work in steps of this many bytes.
inline constexpr int pass_step = 64;

/// Where a vector is, relative to the one that is being worked on.
struct Place {
  enum class Space {
    source,
    output,
    stored,   ///< One long row, which holds what a pass leaves for later passes.
    carried,  ///< Rows that a pass leaves for its own next call. Each kernel lays them out in its own way.
  };
  Space space = Space::source;
  int row = 0;
  int offset = 0;  ///< In bytes.
  friend bool operator==(const Place&, const Place&) = default;
};

/// Values 0 to loads-1 are loaded, and node i makes loads+2i and loads+2i+1. Loads see nothing of the stores,
/// and a load that is stored comes before any store to its place.
struct Pass {
  std::vector<Place> loads;
  std::vector<Node> nodes;
  std::vector<std::pair<Signal, Place>> stores;
  std::vector<Signal> watched;  ///< Loads to look at for NaNs.
  int lead = 0;                 ///< Bytes before a strip at which the pass must begin.
  std::vector<Place> centres;   ///< By row of output. Only for a threshold, which only machine code applies.
  std::optional<double> threshold;
};

/// One call of each pass makes `outputs` rows of a strip, from `sources` rows.
struct Plan {
  std::vector<Pass> passes;
  int outputs = 1;
  int sources = 0;
  int first_source = 0;  ///< How far below the first output the first source is.
  int warm_up = 0;       ///< Outputs that come before the first right one.
  int unwatched = 0;     ///< Rows at the top of a band's windows that no pass watches.
  int before = 0;        ///< Bytes of a source that are read before a strip.
  int after = 0;
  int strip = 0;  ///< The widest strip, in bytes.
  int stored_bytes = 0;
  int carried_rows = 0;
};

[[nodiscard]] Plan plan_across(const Sliding& graph, int pixel_bytes);

/// The graph's columns are the image's rows, so its window is transposed.
[[nodiscard]] Plan plan_down(const Sliding& graph, int pixel_bytes, bool with_centres = false);

[[nodiscard]] constexpr std::ptrdiff_t whole_steps(std::ptrdiff_t bytes) {
  return (bytes + pass_step - 1) / pass_step * pass_step;
}

}  // namespace axmed
