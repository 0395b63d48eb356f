/// Running a plan over a band of an image's rows.
#pragma once

#include <vector>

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
  Window window;
  int rank = 0;
  Border border = Border::replicate;
  std::vector<unsigned char> constant;  ///< The sample beyond a constant border.
  Nans nans = Nans::keep;
};

/// Filters the rows from `first` to before `last`, and returns the first of them whose window may hold a value that a
/// kernel objected to, or else `last`. With `stops`, that row and those after it are left unfinished.
int run_band(const FilterTask& task, const Plan& plan, const std::vector<Kernel>& kernels, const Buffers& buffers,
             int first, int last, bool stops);

/// Copies what is not filtered: alpha, and under the border `copy` the edges. run_band() does so too.
void pass_through(const FilterTask& task, const Buffers& buffers, int first, int last);

/// Whether these rows, which may lie beyond the image, or the border's constant, hold a NaN; or with `or_sign` a sign
/// bit.
[[nodiscard]] bool has_nan(const FilterTask& task, const Buffers& buffers, int first, int last, bool or_sign);

/// Makes again each output of these rows whose window holds a NaN.
void mend_nans(const FilterTask& task, const Buffers& buffers, int first, int last);

}  // namespace axmed
