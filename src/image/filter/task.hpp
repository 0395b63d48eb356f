/// The description of a filtering job that every filter method receives: the window, the pixel format, the buffers and
/// the region to compute.
///
/// A window of more than two dimensions is treated as a stack of two-dimensional planes. So a method always computes
/// one output image at a time, and reads one input image for each plane of the window.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "image/filter/border.hpp"
#include "image/filter/missing.hpp"

namespace axmed {

/// A memory limit: the number of samples that the threads may hold in their blocks (see blocks.hpp), beyond a few times
/// the size of the image. Each sample takes up to 28 bytes.
inline constexpr int spare_samples = 1 << 23;

/// The input images that the planes of a window read.
struct Planes {
  /// For each plane, the top row of its image, or null if that image lies beyond a constant border.
  std::vector<const unsigned char*> images;
  std::ptrdiff_t stride = 0;  ///< Bytes from one row to the next.
};

/// One output image, and the input images from which it is computed. Strides are in bytes, and sizes are in pixels.
struct Buffers {
  const unsigned char* in = nullptr;  ///< The input image that the output replaces. It is one of `planes`.
  Planes planes;
  const unsigned char* mask = nullptr;  ///< The mask of `in`, with one byte for each sample; or null without masks.
  Planes masks;
  unsigned char* out = nullptr;
  std::ptrdiff_t out_stride = 0;
  int width = 0;
  int height = 0;
  const std::atomic<bool>* interrupt = nullptr;

  /// Returns row `y` of the image that `plane` reads among `from`. If `y` is outside the image, `border` chooses the
  /// row that stands for it. Returns null beyond a constant border.
  [[nodiscard]] const unsigned char* row(const Planes& from, int plane, int y, Border border) const {
    y = border_source(y, height, border);
    const unsigned char* const image = from.images[plane];
    return y < 0 || image == nullptr ? nullptr : image + y * from.stride;
  }

  void stop_if_asked() const {
    if (interrupt != nullptr && interrupt->load(std::memory_order_relaxed)) throw Cancelled("interrupted");
  }
};

/// The extent of a window along one axis.
struct Side {
  int length;
  int own;  ///< The position of the output pixel within the window, from 0.
};

/// The shape of a window, and the position of the output pixel within the window.
///
/// The methods read the rows of all planes interleaved: row y of plane p is interleaved row y * planes + p.
struct WindowLayout {
  Footprint footprint;  ///< All planes, one below the other.
  int planes = 1;
  int left = 0;       ///< The column of the output pixel within the window.
  int top = 0;        ///< The row of the output pixel within its plane.
  int own_plane = 0;  ///< The plane of the output pixel.

  /// The size of one plane.
  [[nodiscard]] Window window() const { return {footprint.window().width, footprint.window().height / planes}; }
  /// The interleaved row of one of the footprint's inputs.
  [[nodiscard]] int row_of(int input) const {
    const int row = footprint.row_of(input);
    return row % window().height * planes + row / window().height;
  }
  /// The interleaved row of the output pixel.
  [[nodiscard]] int own_row() const { return top * planes + own_plane; }
};

/// Everything that specifies a filter, apart from the network.
struct FilterTask : WindowLayout {
  PixelFormat format;
  int rank = 0;  ///< Counts from 1, the smallest.
  Border border = Border::replicate;
  std::vector<unsigned char> constant;  ///< The pixel beyond a constant border.
  Nans nans = Nans::keep;
  std::optional<double> threshold;
  /// The number of pixels from one pixel to the next of the same colour along a row: 2 for a Bayer image, and otherwise
  /// 1. The even and the odd rows of a Bayer image are given to a method as separate images.
  int step = 1;
  /// The number of low bits that `keep_bits` discards. In the output they are set to 100..., the middle of their range.
  int filled_bits = 0;
  Replacement replacement;
  std::optional<std::pair<double, double>> range;  ///< See FilterParams::range. It is always set for floats.
  MissingValues missing;

  /// Whether samples other than NaNs may be missing. The comparator kernels notice only NaNs.
  [[nodiscard]] bool marks_missing(const Buffers& buffers) const {
    return missing.has_no_data() || buffers.mask != nullptr;
  }

  /// The distance in bytes between neighbouring columns of the window.
  [[nodiscard]] int pixel_step() const { return step * static_cast<int>(format.pixel_bytes()); }

  /// For a window in which only `numbers` values are not missing, returns the index of the output among those values in
  /// ascending order, from 0. The rank is scaled in proportion, and rounded down.
  [[nodiscard]] int place_among(int numbers) const {
    return static_cast<int>(std::int64_t{rank - 1} * (numbers - 1) / std::max(footprint.size() - 1, 1));
  }
};

/// The part of an image that one thread computes: the rows from `first` up to but not including `last`. The columns are
/// cut into `shares` equal ranges, and the region covers only range number `share`.
struct Region {
  int first = 0;
  int last = 0;
  int share = 0;
  int shares = 1;
};

/// A function that computes one region of the output. If it does not handle NaNs, it returns the first row that a NaN
/// may have spoilt. Otherwise, and if there is no such row, it returns Region::last.
using FilterWork = std::function<int(const FilterTask&, const Buffers&, Region)>;

/// Which outputs a method for missing samples must compute.
enum class Mend {
  all,
  blocks,   ///< At least those whose windows have a missing sample. The other outputs are already exact.
  windows,  ///< Only those whose windows have a missing sample.
};

struct FilterMethod {
  FilterWork run;
  /// Whether `run` calls finish_rows() itself. Such a method accepts only regions of whole rows.
  bool finishes = false;
};

/// Returns whether sample number `index` in row `y` of the input image is missing.
[[nodiscard]] bool is_missing(const FilterTask& task, const Buffers& buffers, std::ptrdiff_t y, std::ptrdiff_t index);

/// Applies the steps that follow the selection of each output value, to the rows from `first` up to but not including
/// `last`. The steps fill the low bits, apply the threshold, and copy the samples that are not filtered. `switched`
/// says that a kernel has already applied the threshold.
void finish_rows(const FilterTask& task, const Buffers& buffers, int first, int last, bool switched = false);

}  // namespace axmed
