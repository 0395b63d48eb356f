/// Implements the public Filter class and filter(). This file checks the parameters, splits stacks and Bayer images
/// into plain images, and divides the work among threads. The methods in methods.hpp do the filtering itself.
#include <fmt/format.h>

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <future>
#include <limits>

#include "image/filter/methods.hpp"
#include "image/io/codecs.hpp"
#include "image/io/pixels.hpp"
#include "image/io/samples.hpp"
#include "network/footprint.hpp"
#include "network/graph.hpp"
#include "network/precision.hpp"
#include "network/sliding.hpp"
#include "network/threshold.hpp"
#include "support/large.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

/// Returns the bytes of a pixel with `value` in every channel. Throws InputError if the sample type cannot hold
/// `value`.
std::vector<unsigned char> constant_pixel(PixelFormat format, double value) {
  return with_sample(format.type, [&]<class Sample>(Sample) {
    using Limits = std::numeric_limits<Sample>;
    const bool fits = Limits::is_integer
                          ? value >= static_cast<double>(Limits::lowest()) && value < std::ldexp(1, Limits::digits) &&
                                value == std::floor(value)
                          : !std::isfinite(value) || std::abs(value) <= static_cast<double>(Limits::max());
    if (!fits) throw InputError(fmt::format("the image's samples cannot hold the border value {}", value));
    std::vector<unsigned char> bytes(format.pixel_bytes());
    for (int channel = 0; channel < format.channels; ++channel)
      set_sample(bytes.data(), channel, static_cast<Sample>(value));
    return bytes;
  });
}

/// Returns the number of low bits that `keep_bits` or `compare_bits` ignores.
int ignored_bits(PixelFormat format, const FilterParams& params) {
  const int held = is_real(format.type) ? 0 : static_cast<int>(8 * format.sample_bytes());
  const int depth = params.depth.value_or(held);
  if (depth == 0 || is_wide(format.type))
    throw InputError("`keep_bits` and `compare_bits` are for samples that are whole numbers, of up to 16 bits");
  const int ignored = Precision::of(params.keep_bits, params.compare_bits, depth).ignored(depth);
  if (ignored >= (held > 0 ? held : 16)) throw InputError("the image's samples have none of the bits that count");
  return ignored;
}

/// Checks the window, and returns its extent along each axis: first the `depths`, outermost first, then the rows, and
/// last the columns. The output pixel lies at the centre plus the origin along each axis.
std::vector<Side> sides_of(const RankWindow& window, const std::vector<int>& origin) {
  auto [width, rows] = window.footprint.window();
  if (std::min(width, rows) < 1) throw InputError(fmt::format("a {}x{} window has no pixels", width, rows));
  if (std::int64_t{width} * rows > max_window)
    throw LimitError(
        fmt::format("a {}x{} window is too large for memory; the limit is {} pixels", width, rows, max_window));
  const Centre centre = window.footprint.centre();
  if (window.footprint.is_off_centre() && !window.depths.empty())
    throw InputError("a window with `depths` takes an `origin`, and no `centre`");
  std::vector<Side> sides;
  for (const int depth : window.depths) {
    if (depth < 1 || rows % depth != 0) throw InputError("the window's `depths` do not divide its rows into planes");
    sides.push_back({depth, depth / 2});
    rows /= depth;
  }
  sides.insert(sides.end(), {{rows, window.depths.empty() ? centre.row : rows / 2}, {width, centre.column}});
  if (!origin.empty() && origin.size() != sides.size())
    throw InputError("`origin` has one value for each axis of the window");
  for (std::size_t i = 0; i < origin.size(); ++i) {
    if (origin[i] < -sides[i].own || origin[i] >= sides[i].length - sides[i].own)
      throw InputError("`origin` lies outside the window");
    sides[i].own += origin[i];
  }
  return sides;
}

/// Checks the parameters, and gathers them into a task. All axes but the last two are flattened into planes.
FilterTask task_of(const RankWindow& window, std::span<const Side> sides, PixelFormat format,
                   const FilterParams& params) {
  WindowLayout layout{window.footprint, 1, sides.back().own, sides[sides.size() - 2].own};
  for (const Side side : sides.first(sides.size() - 2)) {
    layout.planes *= side.length;
    layout.own_plane = layout.own_plane * side.length + side.own;
  }
  if (format.channels < 1 || format.channels > max_channels)
    throw InputError(fmt::format("a pixel has 1 to {} channels", max_channels));
  if (params.threads < 0) throw InputError("the number of threads cannot be negative");
  if (params.bayer && format.channels > 1) throw InputError(not_raw(format.channels));
  const int bits = static_cast<int>(8 * format.sample_bytes());
  const auto range = params.range || !is_real(format.type) ? params.range : std::pair{0.0, 1.0};
  if (params.threshold || params.replacement) check_has_centre(layout.footprint);
  if (params.threshold) check_threshold(*params.threshold, bits, is_real(format.type));
  check_replacement(params.replacement, range ? range->second - range->first : std::ldexp(1, bits) - 1,
                    is_real(format.type));
  return {std::move(layout),
          format,
          rank_among(window.footprint.size(), window.rank),
          params.border,
          constant_pixel(format, params.border_value),
          params.nans,
          params.threshold,
          params.bayer ? 2 : 1,
          params.keep_bits ? ignored_bits(format, params) : 0,
          params.replacement,
          range};
}

/// Gives the thread the default floating-point environment for as long as this object lives. A program that was built
/// with -ffast-math treats denormal numbers as zero, so that a minimum may equal neither of its operands. Other
/// programs enable a trap on NaNs. The default environment does neither.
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

/// The buffers of one call of Filter::apply_to_stack(). Rows are numbered consecutively through all images of the
/// stack.
struct Stack {
  const FilterTask& task;
  std::span<const Side> depths;     ///< The window's extents along the innermost of `axes`.
  Buffers first;                    ///< The first image.
  std::span<const StackAxis> axes;  ///< The axes that run from image to image, outermost first.

  /// Calls `work` for each image that has rows from `begin` up to but not including `end`. `share` and `shares` select
  /// columns, as in Region.
  void run(const FilterWork& work, std::int64_t begin, std::int64_t end, int share = 0, int shares = 1) const {
    std::optional<PlainArithmetic> plain;
    if (is_real(task.format.type)) plain.emplace();
    std::vector<std::optional<std::ptrdiff_t>> planes(task.planes);
    for (std::int64_t image = begin / first.height; image * first.height < end; ++image) {
      const Buffers whole = image_at(image, planes);
      const std::int64_t top = image * first.height;
      // The even rows and the odd rows of a Bayer image are filtered as two separate images. before(row) counts the
      // rows of the current phase that lie above `row`.
      for (int phase = 0, step = task.step; phase < step; ++phase) {
        const auto before = [&](std::int64_t row) {
          return static_cast<int>(std::clamp<std::int64_t>(row, 0, whole.height) - phase + step - 1) / step;
        };
        if (before(begin - top) == before(end - top)) continue;
        work(task,
             {whole.in + phase * whole.in_stride, step * whole.in_stride, whole.out + phase * whole.out_stride,
              step * whole.out_stride, whole.width, before(whole.height), planes, whole.interrupt},
             {before(begin - top), before(end - top), share, shares});
      }
    }
  }

  /// Returns the buffers of image number `image`, and fills `planes` with the offsets that Buffers::planes describes.
  Buffers image_at(std::int64_t image, std::vector<std::optional<std::ptrdiff_t>>& planes) const {
    Buffers buffers = first;
    std::ranges::fill(planes, 0);
    // The number of window planes that the axes visited so far span. The loop starts at the innermost axis.
    int inner = 1;
    for (std::size_t back = 1; back <= axes.size(); ++back) {
      const StackAxis axis = axes[axes.size() - back];
      const auto [depth, own] = back <= depths.size() ? depths[depths.size() - back] : Side{1, 0};
      const auto at = static_cast<int>(std::exchange(image, image / axis.length) % axis.length);
      buffers.in += at * axis.in_stride;
      buffers.out += at * axis.out_stride;
      for (int plane = 0; plane < task.planes; ++plane) {
        const int source = border_source(at + plane / inner % depth - own, axis.length, task.border);
        std::optional<std::ptrdiff_t>& offset = planes[plane];
        offset = source < 0 || !offset ? std::nullopt : std::optional(*offset + (source - at) * axis.in_stride);
      }
      inner *= depth;
    }
    return buffers;
  }
};

bool has_sample(const Image& image, double value) {
  bool found = false;
  with_sample(image.format.type, [&]<class Sample>(Sample) {
    // The no-data value of a float image is written in decimal, so it must be rounded to float as the samples were.
    const double own = std::is_same_v<Sample, float> ? static_cast<float>(value) : value;
    for (std::ptrdiff_t i = 0; !found && std::cmp_less(i, image.data.size() / sizeof(Sample)); ++i)
      found = static_cast<double>(sample_at<Sample>(image.data.data(), i)) == own;
  });
  return found;
}

/// Implements filter(), where `what` is a Network or a RankWindow.
template <class What>
Image filtered(const What& what, const Image& image, const FilterParams& params) {
  check_image(image);
  if (const std::optional<double> mark = image.metadata.no_data; mark && has_sample(image, *mark)) {
    throw InputError(fmt::format(
        "the image marks pixels that have no data with the value {}, and a filter would spread that value into valid "
        "pixels; save it as floats with NaN in their place, which a filter leaves alone",
        *mark));
  }
  if (image.white != 0 && params.border_value > image.white) {
    throw InputError(
        fmt::format("the border value {} is above the image's maximum, {}", params.border_value, image.white));
  }
  if (image.white != 0 && params.threshold > image.white)
    throw InputError(
        fmt::format("the `threshold` {} is above the image's maximum, {}", params.threshold.value_or(0), image.white));
  // Colours that are premultiplied by different alphas cannot be compared, so they are filtered with straight alpha.
  if (image.format.alpha && image.metadata.alpha == Alpha::premultiplied && !has_uniform_alpha(image))
    return premultiplied(filtered(what, with_straight_alpha(image), params));
  Image result{image.width, image.height, image.format, {}, image.white, image.metadata};
  reserve_large(result.data, image.data.size());
  result.data.resize(image.data.size());
  const auto stride = static_cast<std::ptrdiff_t>(image.row_bytes());
  FilterParams own = params;
  if (image.white != 0 && !params.depth) own.depth = depth_of(image);
  if (image.white != 0 && !params.range) own.range = {0, image.white};
  if (params.keep_bits && (image.white & (image.white + 1)) != 0)
    throw InputError(fmt::format("`keep_bits` could pass the image's maximum, {}", image.white));
  Filter(what, image.format, own)
      .apply(image.data.data(), stride, result.data.data(), stride, image.width, image.height);
  return with_alpha_from_key(std::move(result));
}

}  // namespace

struct Filter::State {
  State(const RankWindow& window, PixelFormat format, const FilterParams& params)
      : sides(sides_of(window, params.origin)),
        task(task_of(window, sides, format, params)),
        threads(threads_or_cores(params.threads)) {}

  std::vector<Side> sides;
  FilterTask task;
  int threads;
  FilterMethod method;
};

Filter::Filter(const Network& net, PixelFormat format, const FilterParams& params) {
  const Network sliding = params.footprint
                              ? net.on_footprint(footprint_asked(params.window, params.footprint).value_or(Footprint()))
                              : as_filter(net, params.window);
  const auto state = std::make_shared<State>(RankWindow{sliding.footprint(), net.rank()}, format, params);
  const int ignored = params.compare_bits ? ignored_bits(format, params) : 0;
  state->method = ignored > 0 ? by_top_bits(net, ignored) : method_for(state->task, sliding);
  state_ = state;
}

Filter::Filter(const RankWindow& window, PixelFormat format, const FilterParams& params) {
  if (footprint_asked(params.window, params.footprint).value_or(window.footprint) != window.footprint)
    throw InputError("`window` or `footprint` is not that of the rank");
  if (params.compare_bits) throw InputError("`compare_bits` needs a network, since its ties depend on that");
  const auto state = std::make_shared<State>(window, format, params);
  state->method = exact_method(state->task);
  state_ = state;
}

void Filter::apply(const void* in, std::ptrdiff_t in_stride, void* out, std::ptrdiff_t out_stride, int width,
                   int height, const std::atomic<bool>* interrupt) const {
  apply_to_stack(in, out, width, std::array{StackAxis{height, in_stride, out_stride}}, interrupt);
}

void Filter::apply_to_stack(const void* in, void* out, int width, std::span<const StackAxis> axes,
                            const std::atomic<bool>* interrupt) const {
  const FilterTask& task = state_->task;
  const FilterMethod& method = state_->method;
  const auto depths = std::span(state_->sides).first(state_->sides.size() - 2);
  if (axes.size() <= depths.size()) throw InputError("the stack has fewer axes than the window");
  const auto checked = [](int side) {
    if (side < 0 || side > 1 << 29) throw InputError("an image's sides are from 0 to 2^29");
    return side;
  };
  std::int64_t rows = 1;
  for (const StackAxis& axis : axes) rows *= checked(axis.length);
  if (checked(width) == 0 || rows == 0) return;
  const auto row_bytes = static_cast<std::ptrdiff_t>(task.format.pixel_bytes() * width);
  const auto overlaps = [&](const StackAxis& axis) {
    return axis.length > 1 && std::min(std::abs(axis.in_stride), std::abs(axis.out_stride)) < row_bytes;
  };
  if (in == nullptr || out == nullptr || std::ranges::any_of(axes, overlaps))
    throw InputError("a buffer is null, or its stride is shorter than a row");
  if (in == out) throw InputError("a filter cannot work in place; give it a second buffer");
  const StackAxis down = axes.back();
  const Stack stack{task,
                    depths,
                    {static_cast<const unsigned char*>(in),
                     down.in_stride,
                     static_cast<unsigned char*>(out),
                     down.out_stride,
                     width,
                     down.length,
                     {},
                     interrupt},
                    axes.first(axes.size() - 1)};

  // Starting a thread takes as long as filtering some hundred kilobytes with a small window. So `worth` allows one
  // thread for each 512 KiB of the image, and up to 32 times as many for larger windows. Each thread holds a few
  // windows' worth of samples, so spare_samples also limits the number of threads.
  const int values = task.footprint.size();
  const std::int64_t worth = row_bytes * rows * std::clamp(values / 16, 1, 32) >> 19;
  const auto most =
      static_cast<int>(std::clamp<std::int64_t>(worth, 1, std::min(state_->threads, 1 + spare_samples / values)));
  // With fewer rows than threads, the columns are divided instead, if the method allows that.
  const bool by_columns = !method.finishes && rows < most;
  const auto parts = by_columns ? most : static_cast<int>(std::min<std::int64_t>(most, rows));
  const auto run = [&](int part) {
    by_columns ? stack.run(method.run, 0, rows, part, parts)
               : stack.run(method.run, rows * part / parts, rows * (part + 1) / parts);
  };
  std::vector<std::future<void>> others;
  for (int part = 1; part < parts; ++part) others.push_back(std::async(std::launch::async, run, part));
  run(0);
  for (auto& other : others) other.get();
  if (method.finishes) return;
  stack.run([](const FilterTask& own, const Buffers& buffers,
               Region part) { finish_rows(own, buffers, part.first, part.last); },
            0, rows);
}

Image filter(const Network& net, const Image& image, const FilterParams& params) {
  return filtered(net, image, params);
}

Image filter(const RankWindow& window, const Image& image, const FilterParams& params) {
  return filtered(window, image, params);
}

}  // namespace axmed
