/// Checks a filter's parameters, splits Bayer images into plain images, and divides the work among threads. The methods
/// in methods.hpp do the filtering itself.
#include "image/filter/prepared.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfenv>
#include <cmath>
#include <future>
#include <limits>

#include "image/filter/methods.hpp"
#include "image/io/pixels.hpp"
#include "image/io/samples.hpp"
#include "network/footprint.hpp"
#include "network/graph.hpp"
#include "network/precision.hpp"
#include "network/sliding.hpp"
#include "network/threshold.hpp"
#include "support/ensure.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

constexpr const char* without_missing =
    "`keep_bits` and `compare_bits` give a circuit's pixels, and a circuit knows nothing of `no_data` or a `mask`";

template <class Sample>
bool holds(double value) {
  using Limits = std::numeric_limits<Sample>;
  return Limits::is_integer ? value >= static_cast<double>(Limits::lowest()) && value < std::ldexp(1, Limits::digits) &&
                                  value == std::floor(value)
                            : !std::isfinite(value) || std::abs(value) <= static_cast<double>(Limits::max());
}

/// Returns the bytes of a pixel with `value` in every channel. Throws InputError if the sample type cannot hold
/// `value`.
std::vector<unsigned char> constant_pixel(PixelFormat format, double value) {
  return with_sample(format.type, [&]<class Sample>(Sample) {
    if (!holds<Sample>(value))
      throw InputError(fmt::format("the image's samples cannot hold the border value {}", value));
    std::vector<unsigned char> bytes(format.pixel_bytes());
    for (int channel = 0; channel < format.channels; ++channel)
      set_sample(bytes.data(), channel, static_cast<Sample>(value));
    return bytes;
  });
}

MissingValues missing_values(SampleType type, double no_data) {
  if (std::isnan(no_data)) return {type, nullptr};
  const auto sample = no_data_sample(type, no_data);
  if (!sample)
    throw InputError(fmt::format("no sample of the image's type has exactly the `no_data` value {}", no_data));
  return {type, sample->data()};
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
  refuse_if(params.no_data && !std::isnan(*params.no_data) && (params.keep_bits || params.compare_bits),
            without_missing);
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
          range,
          missing_values(format.type, params.no_data.value_or(NAN))};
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

/// Returns the even or the odd rows of a Bayer image, which are filtered as two separate images.
Buffers phase_of(Buffers buffers, int phase) {
  const auto select = [phase](const unsigned char*& own, Planes& planes) {
    if (own == nullptr) return;
    own += phase * planes.stride;
    for (const unsigned char*& image : planes.images)
      image = image == nullptr ? nullptr : image + phase * planes.stride;
    planes.stride *= 2;
  };
  select(buffers.in, buffers.planes);
  select(buffers.mask, buffers.masks);
  buffers.out += phase * buffers.out_stride;
  buffers.out_stride *= 2;
  buffers.height = (buffers.height + 1 - phase) / 2;
  return buffers;
}

/// The images of one call of PreparedFilter::run(). Rows are numbered consecutively through all images.
struct Images {
  const FilterTask& task;
  const std::function<Buffers(std::int64_t)>& image_at;
  int height;

  /// Calls `work` for each image that has rows from `begin` up to but not including `end`. `share` and `shares` select
  /// columns, as in Region.
  void run(const FilterWork& work, std::int64_t begin, std::int64_t end, int share = 0, int shares = 1) const {
    std::optional<PlainArithmetic> plain;
    if (is_real(task.format.type)) plain.emplace();
    for (std::int64_t image = begin / height; image * height < end; ++image) {
      const Buffers whole = image_at(image);
      for (int phase = 0, step = task.step; phase < step; ++phase) {
        // Counts the rows of this image and phase that lie above `row`.
        const auto before = [&](std::int64_t row) {
          return static_cast<int>(std::clamp<std::int64_t>(row - image * height, 0, height) - phase + step - 1) / step;
        };
        const Region part{.first = before(begin), .last = before(end), .share = share, .shares = shares};
        if (part.first == part.last) continue;
        step == 1 ? work(task, whole, part) : work(task, phase_of(whole, phase), part);
      }
    }
  }
};

}  // namespace

std::optional<std::vector<unsigned char>> no_data_sample(SampleType type, double value) {
  return with_sample(type, [&]<class Sample>(Sample) -> std::optional<std::vector<unsigned char>> {
    using Limits = std::numeric_limits<Sample>;
    // Files often give the greatest or least value with too few digits, so that it reads as a little beyond the range.
    const double slack = std::is_same_v<Sample, float> ? 1 + 1e-7 : 1;
    const auto is_end = [&](Sample end) {
      return std::abs(value - static_cast<double>(end)) <= (slack - 1) * std::abs(static_cast<double>(end)) &&
             !holds<Sample>(value);
    };
    std::vector<unsigned char> bytes(sizeof(Sample));
    if (is_end(Limits::max()) || is_end(Limits::lowest())) {
      set_sample(bytes.data(), 0, value > 0 ? Limits::max() : Limits::lowest());
    } else if (holds<Sample>(value) && (!Limits::is_integer || std::abs(value) < 0x1p53 || value == -0x1p63)) {
      set_sample(bytes.data(), 0, static_cast<Sample>(value));
    } else {
      return std::nullopt;
    }
    return bytes;
  });
}

PreparedFilter::PreparedFilter(const FilterKind& kind, PixelFormat format, const FilterParams& params)
    : threads_(threads_or_cores(params.threads)), drops_bits_(params.keep_bits || params.compare_bits) {
  const auto prepare = [&](const RankWindow& window) {
    sides_ = sides_of(window, params.origin);
    task_ = task_of(window, sides_, format, params);
  };
  const std::optional<Footprint> asked = footprint_asked(params.window, params.footprint);
  if (const auto* const window = std::get_if<RankWindow>(&kind)) {
    refuse_if(asked.value_or(window->footprint) != window->footprint,
              "`window` or `footprint` is not that of the rank");
    refuse_if(params.compare_bits.has_value(), "`compare_bits` needs a network, since its ties depend on that");
    prepare(*window);
    method_ = exact_method(task_);
    return;
  }
  const auto& net = std::get<Network>(kind);
  const Network sliding =
      params.footprint ? net.on_footprint(asked.value_or(Footprint())) : as_filter(net, params.window);
  prepare({sliding.footprint(), net.rank()});
  const int ignored = params.compare_bits ? ignored_bits(format, params) : 0;
  method_ = ignored > 0 ? by_top_bits(net, ignored) : method_for(task_, sliding);
}

void PreparedFilter::run(std::int64_t images, const std::function<Buffers(std::int64_t)>& image_at) const {
  const Buffers first = image_at(0);
  refuse_if(drops_bits_ && first.mask != nullptr, without_missing);
  const Images all{task_, image_at, first.height};
  const std::int64_t rows = images * first.height;
  // Starting a thread takes as long as filtering some hundred kilobytes with a small window. So `worth` allows one
  // thread for each 512 KiB of the image, and up to 32 times as many for larger windows. Each thread holds a few
  // windows' worth of samples, so spare_samples also limits the number of threads.
  const int values = task_.footprint.size();
  const auto row_bytes = static_cast<std::int64_t>(task_.format.pixel_bytes() * first.width);
  const std::int64_t worth = row_bytes * rows * std::clamp(values / 16, 1, 32) >> 19;
  const auto most =
      static_cast<int>(std::clamp<std::int64_t>(worth, 1, std::min(threads_, 1 + spare_samples / values)));
  // With fewer rows than threads, the columns are divided instead, if the method allows that.
  const bool by_columns = !method_.finishes && rows < most;
  const auto parts = by_columns ? most : static_cast<int>(std::min<std::int64_t>(most, rows));
  const auto run_part = [&](int part) {
    by_columns ? all.run(method_.run, 0, rows, part, parts)
               : all.run(method_.run, rows * part / parts, rows * (part + 1) / parts);
  };
  std::vector<std::future<void>> others;
  for (int part = 1; part < parts; ++part) others.push_back(std::async(std::launch::async, run_part, part));
  run_part(0);
  for (auto& other : others) other.get();
  if (method_.finishes) return;
  const auto finish = [](const FilterTask& task, const Buffers& buffers, Region part) {
    finish_rows(task, buffers, part.first, part.last);
    return part.last;
  };
  all.run(finish, 0, rows);
}

}  // namespace axmed
