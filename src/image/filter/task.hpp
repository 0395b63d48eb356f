/// What all ways to filter are given. A window of more than two dimensions is a pile of planes, so each of them makes
/// one image at a time, from several.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "image/filter/border.hpp"

namespace axmed {

/// What the threads may hold in their blocks beyond a few times the image. Each sample takes up to 28 bytes.
inline constexpr int spare_samples = 1 << 23;

struct Buffers {
  const unsigned char* in;
  std::ptrdiff_t in_stride;
  unsigned char* out;
  std::ptrdiff_t out_stride;
  int width;
  int height;
  /// From `in` to the image under each plane of the window. None beyond a constant border.
  std::span<const std::optional<std::ptrdiff_t>> planes;
  const std::atomic<bool>* interrupt = nullptr;

  /// Null beyond a constant border.
  [[nodiscard]] const unsigned char* row(int plane, int y, Border border) const {
    y = border_source(y, height, border);
    const std::optional<std::ptrdiff_t>& offset = planes[plane];
    return y < 0 || !offset ? nullptr : in + *offset + y * in_stride;
  }

  void stop_if_asked() const {
    if (interrupt != nullptr && interrupt->load(std::memory_order_relaxed)) throw Cancelled("interrupted");
  }
};

/// A window's side along an axis, and the place of the output's own pixel within it.
struct Side {
  int length;
  int own;
};

/// The places of a window. Of rows that are read together, row y of plane p is number y * planes + p.
struct WindowLayout {
  Footprint footprint;  ///< The planes, one below the other.
  int planes = 1;
  int left = 0;  ///< Where the output's own pixel lies.
  int top = 0;
  int own_plane = 0;

  [[nodiscard]] Window window() const { return {footprint.window().width, footprint.window().height / planes}; }
  [[nodiscard]] int row_of(int input) const {
    const int row = footprint.row_of(input);
    return row % window().height * planes + row / window().height;
  }
  [[nodiscard]] int own_row() const { return top * planes + own_plane; }
};

/// What a filter is to do, apart from the network.
struct FilterTask : WindowLayout {
  PixelFormat format;
  int rank = 0;
  Border border = Border::replicate;
  std::vector<unsigned char> constant;  ///< The pixel beyond a constant border.
  Nans nans = Nans::keep;
  std::optional<double> threshold;
  int step = 1;  ///< From a pixel to the next of its colour, along a row. Bayer's two kinds of row come separately.
  int filled_bits = 0;  ///< Low ones, which are set to 100...

  [[nodiscard]] int pixel_step() const { return step * static_cast<int>(format.pixel_bytes()); }

  /// The place from 0, among a window's values that are not NaN, of its output.
  [[nodiscard]] int place_among(int numbers) const {
    return static_cast<int>(std::int64_t{rank - 1} * (numbers - 1) / std::max(footprint.size() - 1, 1));
  }
};

/// The rows from `first` to before `last`, or one of so many equal shares of each.
struct Region {
  int first = 0;
  int last = 0;
  int share = 0;
  int shares = 1;
};

using FilterWork = std::function<void(const FilterTask&, const Buffers&, Region)>;

struct FilterMethod {
  FilterWork run;
  bool finishes = false;  ///< Whether it calls finish_rows() itself. It then takes only whole rows.
};

/// All that follows the choice of a value: low bits, the threshold, and copying what is not filtered. With `switched`,
/// a kernel has applied the threshold already.
void finish_rows(const FilterTask& task, const Buffers& buffers, int first, int last, bool switched = false);

}  // namespace axmed
