/// Running a plan over a band of an image's rows.
#pragma once

#include <vector>

#include "image/filter/border.hpp"
#include "image/filter/kernel.hpp"

namespace axmed {

struct Buffers {
  const unsigned char* in;
  std::ptrdiff_t in_stride;
  unsigned char* out;
  std::ptrdiff_t out_stride;
  int width;
  int height;
  const std::atomic<bool>* interrupt = nullptr;

  void stop_if_asked() const {
    if (interrupt != nullptr && interrupt->load(std::memory_order_relaxed)) throw Cancelled("interrupted");
  }
};

/// What a filter is to do, apart from the network.
struct FilterTask {
  PixelFormat format;
  Footprint footprint;
  int rank = 0;
  Border border = Border::replicate;
  std::vector<unsigned char> constant;  ///< The pixel beyond a constant border.
  Nans nans = Nans::keep;
  std::optional<double> threshold;
  int step = 1;  ///< From a pixel to the next of its plane, along a row. The planes' rows come as separate buffers.
  int filled_bits = 0;  ///< Low ones, which are set to 100...

  [[nodiscard]] Window window() const { return footprint.window(); }
  /// The pixel that an input reads for the window around a pixel, or the border's constant.
  [[nodiscard]] const unsigned char* source(const Buffers& buffers, int x, int y, int input) const {
    x = border_source(x + (footprint.column_of(input) - window().width / 2) * step, buffers.width, border, step);
    y = border_source(y + footprint.row_of(input) - window().height / 2, buffers.height, border);
    return x < 0 || y < 0 ? constant.data() : buffers.in + y * buffers.in_stride + x * format.pixel_bytes();
  }
};

/// Filters the rows from `first` to before `last`, and returns the first of them whose window may hold a value that a
/// kernel objected to, or else `last`. With `stops`, that row and those after it are left unfinished.
int run_band(const FilterTask& task, const Plan& plan, const std::vector<Kernel>& kernels, const Buffers& buffers,
             int first, int last, bool stops);

/// All that follows the network: low bits, the threshold, and copying what is not filtered. run_band() does so too.
/// With `switched`, a kernel has applied the threshold already.
void finish_rows(const FilterTask& task, const Buffers& buffers, int first, int last, bool switched = false);

/// Whether these rows, which may lie beyond the image, or the border's constant, hold a NaN; or with `or_sign` a sign
/// bit.
[[nodiscard]] bool has_nan(const FilterTask& task, const Buffers& buffers, int first, int last, bool or_sign);

/// Makes again each output of these rows whose window holds a NaN.
void mend_nans(const FilterTask& task, const Buffers& buffers, int first, int last);

}  // namespace axmed
