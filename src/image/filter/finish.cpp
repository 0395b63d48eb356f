/// Implements finish_rows(): the steps that follow the selection of each output value. They fill the discarded low
/// bits, restore the pixels that are not to be replaced, and copy alpha and unfiltered edges. band.cpp runs them while
/// the rows are still in the cache.
#include <algorithm>
#include <cmath>
#include <limits>

#include "image/filter/task.hpp"
#include "image/io/samples.hpp"
#include "support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/filter/finish.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// A rule by which input pixels stay. Each rule returns a mask of the lanes in which `centre`, the input, stays.
///
/// With a threshold, the input stays where |output - centre| <= threshold. For integers, the difference is computed as
/// maximum - minimum, which always fits the unsigned type. A NaN is never within the threshold of anything.
template <class Sample>
struct Near {
  double threshold;

  template <class Tag, class Vector>
  HWY_INLINE auto operator()(Tag tag, Vector centre, Vector output) const {
    if constexpr (std::is_floating_point_v<Sample>) {
      return hn::Le(hn::Abs(hn::Sub(output, centre)), hn::Set(tag, static_cast<Sample>(threshold)));
    } else {
      const hn::RebindToUnsigned<Tag> whole;
      const auto apart = hn::BitCast(whole, hn::Sub(hn::Max(output, centre), hn::Min(output, centre)));
      const auto limit = hn::Set(whole, static_cast<hwy::MakeUnsigned<Sample>>(threshold));
      return hn::RebindMask(tag, hn::Eq(hn::Min(apart, limit), apart));
    }
  }
};

/// The input stays if it is on the side of the output that is not replaced.
struct OtherSide {
  bool replaces_bright;

  template <class Tag, class Vector>
  HWY_INLINE auto operator()(Tag /*tag*/, Vector centre, Vector output) const {
    return replaces_bright ? hn::Lt(centre, output) : hn::Lt(output, centre);
  }
};

/// The input stays if it is not extreme, which means from `first` to `last`.
template <class Sample>
struct Ordinary {
  Sample first;
  Sample last;

  template <class Tag, class Vector>
  HWY_INLINE auto operator()(Tag tag, Vector centre, Vector /*output*/) const {
    return hn::Eq(hn::Min(hn::Max(centre, hn::Set(tag, first)), hn::Set(tag, last)), centre);
  }
};

/// Returns the values that are not extreme, or nothing if the sample type has none within the task's range.
template <class Sample>
std::optional<Ordinary<Sample>> ordinary_values(const FilterTask& task) {
  using Limits = std::numeric_limits<Sample>;
  const double margin = task.replacement.extreme_margin;
  if (!task.range) {
    const auto inside = static_cast<Sample>(margin + 1);
    return Ordinary<Sample>{static_cast<Sample>(Limits::lowest() + inside),
                            static_cast<Sample>(Limits::max() - inside)};
  }
  const double low = task.range->first + margin;
  const double high = task.range->second - margin;
  if constexpr (std::is_floating_point_v<Sample>) {
    return Ordinary<Sample>{std::nextafter(static_cast<Sample>(low), Limits::max()),
                            std::nextafter(static_cast<Sample>(high), Limits::lowest())};
  } else {
    const auto least = static_cast<double>(Limits::lowest());
    const auto most = static_cast<double>(Limits::max());
    if (low >= most || high <= least) return std::nullopt;
    return Ordinary<Sample>{low < least ? Limits::lowest() : static_cast<Sample>(low + 1),
                            high - 1 >= most ? Limits::max() : static_cast<Sample>(high - 1)};
  }
}

template <class Tag, class Rule>
HWY_INLINE void keep_vector(Tag tag, const hn::TFromD<Tag>* in, hn::TFromD<Tag>* out, const Rule& stays) {
  const auto centre = hn::LoadU(tag, in);
  const auto output = hn::LoadU(tag, out);
  hn::StoreU(hn::IfThenElse(stays(tag, centre, output), centre, output), tag, out);
}

template <class Sample, class Rule>
void keep_row(const Sample* in, Sample* out, std::size_t count, Rule stays) {
  const hn::ScalableTag<Sample> tag;
  std::size_t i = 0;
  for (; i + hn::Lanes(tag) <= count; i += hn::Lanes(tag)) keep_vector(tag, in + i, out + i, stays);
  for (; i < count; ++i) keep_vector(hn::CappedTag<Sample, 1>(), in + i, out + i, stays);
}

template <class Sample>
void keep_typed(const FilterTask& task, const Buffers& buffers, int first, int last, bool switched) {
  const std::size_t count = std::size_t{1} * buffers.width * task.format.channels;
  const std::optional<Replace> replace = task.replacement.pixels;
  const auto ordinary = replace == Replace::extremes ? ordinary_values<Sample>(task) : std::nullopt;
  for (int y = first; y < last; ++y) {
    const auto* const in = reinterpret_cast<const Sample*>(buffers.in + y * buffers.planes.stride);
    auto* const out = reinterpret_cast<Sample*>(buffers.out + y * buffers.out_stride);
    if (task.threshold && !switched) keep_row(in, out, count, Near<Sample>{*task.threshold});
    if (ordinary) keep_row(in, out, count, *ordinary);
    if (replace == Replace::bright || replace == Replace::dark)
      keep_row(in, out, count, OtherSide{replace == Replace::bright});
  }
}

/// Restores the input pixels that are not to be replaced, in the rows from `first` up to but not including `last`.
void keep_centres(const FilterTask& task, const Buffers& buffers, int first, int last, bool switched) {
  with_sample(task.format.type, []<class Sample>(Sample) { return &keep_typed<Sample>; })(task, buffers, first, last,
                                                                                          switched);
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {
namespace {

/// Copies the samples that are not filtered from the input to the output: the alpha channel and, with Border::copy,
/// each pixel whose window leaves the image.
void pass_through(const FilterTask& task, const Buffers& buffers, int first, int last) {
  const std::size_t pixel = task.format.pixel_bytes();
  const auto [width, height] = task.window();
  for (int y = first; y < last && (task.format.alpha || task.border == Border::copy); ++y) {
    const unsigned char* const in = buffers.in + y * buffers.planes.stride;
    unsigned char* const out = buffers.out + y * buffers.out_stride;
    if (task.format.alpha) {
      with_sample(task.format.type, [&]<class Sample>(Sample) {
        const std::ptrdiff_t channels = task.format.channels;
        const std::ptrdiff_t samples = channels * buffers.width;
        for (std::ptrdiff_t i = channels - 1; i < samples; i += channels) set_sample(out, i, sample_at<Sample>(in, i));
      });
    }
    if (task.border != Border::copy) continue;
    const bool inner_row = std::ranges::count(buffers.planes.images, nullptr) == 0 && y >= task.top &&
                           y < buffers.height - (height - 1 - task.top);
    const int left = inner_row ? std::min(task.left * task.step, buffers.width) : buffers.width;
    const int right = std::max(buffers.width - (width - 1 - task.left) * task.step, left);
    std::copy_n(in, left * pixel, out);
    std::copy_n(in + right * pixel, (buffers.width - right) * pixel, out + right * pixel);
  }
}

/// Sets the lowest `filled_bits` bits of every sample but alpha to 100..., the middle of their range.
void fill_low_bits(const FilterTask& task, const Buffers& buffers, int first, int last) {
  with_sample(task.format.type, [&]<class Sample>(Sample) {
    const int ignored = task.filled_bits;
    const int channels = task.format.channels;
    for (int y = first; y < last; ++y) {
      unsigned char* const row = buffers.out + y * buffers.out_stride;
      for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{buffers.width} * channels; ++i) {
        if (task.format.alpha && i % channels == channels - 1) continue;
        set_sample(row, i,
                   static_cast<Sample>((static_cast<std::int64_t>(sample_at<Sample>(row, i)) >> ignored << ignored) +
                                       (std::int64_t{1} << (ignored - 1))));
      }
    }
  });
}

/// Applies keep_centres() to one row, but leaves the outputs that have filled missing samples. NaNs need no such care,
/// because they fail every comparison by which an input stays.
void keep_centres_but_missing(const FilterTask& task, const Buffers& buffers, int y, bool switched) {
  const auto size = static_cast<std::ptrdiff_t>(task.format.sample_bytes());
  unsigned char* const out = buffers.out + y * buffers.out_stride;
  const std::vector<unsigned char> filled(out, out + task.format.pixel_bytes() * buffers.width);
  AXMED_VECTORISED(keep_centres)(task, buffers, y, y + 1, switched);
  for (std::ptrdiff_t i = 0; i * size < std::ssize(filled); ++i) {
    if (is_missing(task, buffers, y, i)) std::copy_n(&filled[i * size], size, out + i * size);
  }
}

}  // namespace

void finish_rows(const FilterTask& task, const Buffers& buffers, int first, int last, bool switched) {
  // The order of the steps matches the circuits. A circuit carries the centre pixel's low bits only if its filter
  // switches. Otherwise the edges are copied first, and lose their low bits too.
  const bool switches = task.threshold || task.replacement;
  if (!switches) pass_through(task, buffers, first, last);
  if (task.filled_bits > 0) fill_low_bits(task, buffers, first, last);
  if (!switches) return;
  if (task.nans == Nans::fill && task.marks_missing(buffers)) {
    for (int y = first; y < last; ++y) keep_centres_but_missing(task, buffers, y, switched);
  } else {
    AXMED_VECTORISED(keep_centres)(task, buffers, first, last, switched);
  }
  pass_through(task, buffers, first, last);
}

}  // namespace axmed
#endif
