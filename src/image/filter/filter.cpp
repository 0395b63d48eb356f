/// Prepares a network's kernels, and gives each thread a band of rows.
#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cfenv>
#include <cmath>
#include <future>
#include <limits>

#include "image/filter/band.hpp"
#include "image/filter/choice.hpp"
#include "image/filter/coarse.hpp"
#include "image/io/codecs.hpp"
#include "image/io/pixels.hpp"
#include "image/io/samples.hpp"
#include "network/footprint.hpp"
#include "network/sliding.hpp"
#include "network/threshold.hpp"
#include "support/large.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

std::atomic<bool> jit_allowed = true;

std::vector<unsigned char> constant_pixel(PixelFormat format, double value) {
  return with_sample(format.type, [&]<class Sample>(Sample) {
    using Limits = std::numeric_limits<Sample>;
    const bool within = value >= Limits::lowest() && value <= Limits::max();
    if (Limits::is_integer ? !within || value != std::floor(value) : !within && !std::isinf(value))
      throw InputError(fmt::format("the image's samples cannot hold the border value {}", value));
    std::vector<unsigned char> bytes(format.pixel_bytes());
    for (int channel = 0; channel < format.channels; ++channel)
      set_sample(bytes.data(), channel, static_cast<Sample>(value));
    return bytes;
  });
}

/// A program built with -ffast-math takes denormals for zero, and a minimum is then none of its operands. Others trap
/// on a NaN. While this lives, the thread does neither.
class PlainArithmetic {
 public:
  PlainArithmetic() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~PlainArithmetic() { std::fesetenv(&saved_); }
  PlainArithmetic(const PlainArithmetic&) = delete;
  PlainArithmetic& operator=(const PlainArithmetic&) = delete;

 private:
  std::fenv_t saved_{};
};

}  // namespace

void allow_jit(bool allowed) { jit_allowed = allowed; }

struct Filter::State {
  FilterTask task;
  int threads;
  Plan plan;
  std::vector<Kernel> kernels;
  std::vector<Kernel> for_positive_floats;  ///< Perhaps none.
  int ignored_bits = 0;
  std::optional<Network> comparing_tops;

  void filter_band(const Buffers& buffers, int first, int last) const {
    const int step = task.step;
    for (int plane = 0; plane < step; ++plane) {
      const auto rows_before = [&](int row) { return (row - plane + step - 1) / step; };
      if (rows_before(first) == rows_before(last)) continue;
      const Buffers own{buffers.in + plane * buffers.in_stride,
                        step * buffers.in_stride,
                        buffers.out + plane * buffers.out_stride,
                        step * buffers.out_stride,
                        buffers.width,
                        rows_before(buffers.height),
                        buffers.interrupt};
      comparing_tops
          ? run_comparing_tops(task, *comparing_tops, ignored_bits, own, rows_before(first), rows_before(last))
          : run_kernels(own, rows_before(first), rows_before(last));
    }
  }

  void run_kernels(const Buffers& buffers, int first, int last) const {
    if (!is_real(task.format.type)) {
      run_band(task, plan, kernels, buffers, first, last, false);
      return;
    }
    const PlainArithmetic plain;
    const auto doubts_top = [&](bool signs) {
      const int top = first - task.window().height / 2;
      return has_nan(task, buffers, top, top + plan.unwatched, signs);
    };
    if (!for_positive_floats.empty() && !doubts_top(true))
      first = run_band(task, plan, for_positive_floats, buffers, first, last, true);
    if (first == last) return;
    const int doubted = run_band(task, plan, kernels, buffers, first, last, false);
    first = doubts_top(false) ? first : doubted;
    if (first == last) return;
    mend_nans(task, buffers, first, last);
    finish_rows(task, buffers, first, last);
  }
};

Filter::Filter(const Network& net, PixelFormat format, const FilterParams& params) {
  if (format.channels < 1 || format.channels > 4) throw InputError("a pixel has 1 to 4 channels");
  if (params.threads < 0) throw InputError("the number of threads cannot be negative");
  if (params.bayer && format.channels > 1) throw InputError(not_raw(format.channels));
  const Network sliding = params.footprint
                              ? net.on_footprint(footprint_asked(params.window, params.footprint).value_or(Footprint()))
                              : as_filter(net, params.window);
  const int step = params.bayer ? 2 : 1;
  if (params.threshold) {
    check_has_centre(sliding.footprint());
    check_threshold(*params.threshold, static_cast<int>(8 * format.sample_bytes()), is_real(format.type));
  }
  State state{{format, sliding.footprint(), net.rank(), params.border, constant_pixel(format, params.border_value),
               params.nans, params.threshold, step},
              threads_or_cores(params.threads),
              plan_filter(sliding, step * static_cast<int>(format.pixel_bytes()), params.threshold.has_value())};
  if (params.keep_bits || params.compare_bits) {
    const int held = is_real(format.type) ? 0 : static_cast<int>(8 * format.sample_bytes());
    const int depth = params.depth.value_or(held);
    if (depth == 0) throw InputError("`keep_bits` and `compare_bits` are for samples that are whole numbers");
    const Precision precision = Precision::of(params.keep_bits, params.compare_bits, depth);
    state.ignored_bits = precision.ignored(depth);
    if (state.ignored_bits >= (held > 0 ? held : 16))
      throw InputError("the image's samples have none of the bits that count");
    if (precision.compare_bits > 0) state.comparing_tops = net.unrolled().pruned();
    if (precision.keep_bits > 0) state.task.filled_bits = state.ignored_bits;
  }
  if (state.ignored_bits == 0) state.plan.passes.back().threshold = params.threshold;
  for (Pass& pass : state.plan.passes) {
    Kernel kernel = jit_allowed ? jit_kernel(pass, format.type) : Kernel();
    if (!kernel) pass.threshold.reset();
    state.kernels.push_back(kernel ? std::move(kernel) : interpreted_kernel(pass, format.type));
    if (!jit_allowed || format.type != SampleType::float32) continue;
    if (Kernel quick = jit_kernel_for_positive_floats(pass)) state.for_positive_floats.push_back(std::move(quick));
  }
  if (state.for_positive_floats.size() < state.kernels.size()) state.for_positive_floats.clear();
  state_ = std::make_shared<const State>(std::move(state));
}

void Filter::apply(const void* in, std::ptrdiff_t in_stride, void* out, std::ptrdiff_t out_stride, int width,
                   int height, const std::atomic<bool>* interrupt) const {
  if (width < 0 || height < 0 || width > 1 << 29 || height > 1 << 29)
    throw InputError("an image's sides are from 0 to 2^29");
  if (width == 0 || height == 0) return;
  const auto row_bytes = static_cast<std::ptrdiff_t>(state_->task.format.pixel_bytes() * width);
  if (in == nullptr || out == nullptr ||
      (height > 1 && std::min(std::abs(in_stride), std::abs(out_stride)) < row_bytes)) {
    throw InputError("a buffer is null, or its stride is shorter than a row");
  }
  if (in == out) throw InputError("a filter cannot work in place; give it a second buffer");
  const Buffers buffers{static_cast<const unsigned char*>(in),
                        in_stride,
                        static_cast<unsigned char*>(out),
                        out_stride,
                        width,
                        height,
                        interrupt};

  // A thread takes as long to start as a filter takes for some hundred kilobytes.
  const auto bands =
      static_cast<int>(std::clamp<std::ptrdiff_t>(row_bytes * height >> 19, 1, std::min(state_->threads, height)));
  const auto start = [&](int band) { return static_cast<int>(std::int64_t{height} * band / bands); };
  std::vector<std::future<void>> others;
  for (int band = 1; band < bands; ++band) {
    others.push_back(
        std::async(std::launch::async, [&, band] { state_->filter_band(buffers, start(band), start(band + 1)); }));
  }
  state_->filter_band(buffers, 0, start(1));
  for (auto& other : others) other.get();
}

Image filter(const Network& net, const Image& image, const FilterParams& params) {
  check_image(image);
  if (image.white != 0 && params.border_value > image.white) {
    throw InputError(
        fmt::format("the border value {} is above the image's maximum, {}", params.border_value, image.white));
  }
  if (image.white != 0 && params.threshold > image.white)
    throw InputError(
        fmt::format("the `threshold` {} is above the image's maximum, {}", params.threshold.value_or(0), image.white));
  // Colours that are weighted differently cannot be compared.
  if (image.format.alpha && image.metadata.alpha == Alpha::premultiplied && !has_uniform_alpha(image))
    return premultiplied(filter(net, with_straight_alpha(image), params));
  Image result{image.width, image.height, image.format, {}, image.white, image.metadata};
  reserve_large(result.data, image.data.size());
  result.data.resize(image.data.size());
  const auto stride = static_cast<std::ptrdiff_t>(image.row_bytes());
  FilterParams own = params;
  if (image.white != 0 && !params.depth)
    own.depth = static_cast<int>(std::bit_width(static_cast<unsigned>(image.white)));
  if (params.keep_bits && (image.white & (image.white + 1)) != 0)
    throw InputError(fmt::format("`keep_bits` could pass the image's maximum, {}", image.white));
  Filter(net, image.format, own)
      .apply(image.data.data(), stride, result.data.data(), stride, image.width, image.height);
  return with_alpha_from_key(std::move(result));
}

}  // namespace axmed
