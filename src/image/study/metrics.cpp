/// Implements the image metrics. SSIM and the rank histogram use vector code, through Highway.
///
/// For two planes a and b that are scaled to a range of 1, the SSIM of one window is
///
///   (2 mean(a) mean(b) + C1) / (mean(a)^2 + mean(b)^2 + C1) * (2 cov(a, b) + C2) / (var(a) + var(b) + C2),
///
/// with C1 = 0.01^2, C2 = 0.03^2, and Gaussian weights in every mean. With s = a + b and d = a - b, this equals
///
///   (mean(s)^2 - mean(d)^2 + 2 C1) / (mean(s)^2 + mean(d)^2 + 2 C1)
///     * (var(s) - var(d) + 2 C2) / (var(s) + var(d) + 2 C2).
///
/// So SSIM needs only four moments: the local means of s, d, s^2 and d^2. Each is a Gaussian blur, which is done first
/// along the rows and then down the columns.
///
/// Single precision is enough. s is measured from the middle of its range, which keeps s^2 small, and a rounding error
/// in var(s) affects the result only in proportion to var(d).
#include "image/study/metrics.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <span>

#include "network/footprint.hpp"
#include "support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/study/metrics.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Windows are scored in blocks of `columns` by `rows`, so that a block's moments stay in the first-level cache.
constexpr int columns = 64;
constexpr int rows = 16;
/// The number of pixels by which a window extends beyond its first row or column.
constexpr int reach = ssim_side - 1;
/// The moments are the local means of s, d, s^2 and d^2, in that order.
constexpr int moments = 4;
using Weights = std::array<float, ssim_side>;
using Tag = hn::CappedTag<float, 16>;
constexpr int lanes = hn::MaxLanes(Tag());
constexpr int together = std::min(columns / lanes, 8);  ///< The number of vectors that one call of blur() makes.

/// Computes `count` vectors of a one-dimensional blur with symmetric weights:
///   to[i * to_apart] = the sum over k of weights[k] * from[i * apart + k * step], for i from 0 to count - 1.
/// In the vertical blur, the vectors share most of their loads. The compiler can reuse those loads because nothing is
/// stored until all the sums are complete.
template <int count, int step, int apart>
HWY_INLINE void blur(const Weights& weights, const float* from, float* to, int to_apart) {
  const Tag tag;
  hn::Vec<Tag> sums[count];
#pragma GCC unroll 8
  for (int i = 0; i < count; ++i) {
    const auto at = [&](int k) HWY_ATTR { return hn::LoadU(tag, from + i * apart + k * step); };
    sums[i] = hn::Mul(hn::Set(tag, weights[reach / 2]), at(reach / 2));
#pragma GCC unroll 8
    for (int k = 0; k < reach / 2; ++k)
      sums[i] = hn::MulAdd(hn::Set(tag, weights[k]), hn::Add(at(k), at(reach - k)), sums[i]);
  }
#pragma GCC unroll 8
  for (int i = 0; i < count; ++i) hn::StoreU(sums[i], tag, to + i * to_apart);
}

/// Computes the SSIM of one vertical strip of windows, from the top down. The strip holds the windows whose left edges
/// are in the `columns` columns from `left` onwards.
class Columns {
 public:
  Columns(const Plane& a, const Plane& b, const Weights& weights, int left)
      : planes_{&a, &b},
        weights_(weights),
        left_(left),
        scale_(static_cast<float>(1 / (static_cast<double>(a.white) - a.black))),
        middle_(scale_ * a.white + scale_ * a.black) {}

  /// Returns the sum of the SSIM over the first `count` columns of windows. The windows of any further columns extend
  /// beyond the plane's edge, and are computed but ignored.
  double sum(int count) {
    const int height = planes_[0]->height;
    read_row(0);
    for (int y = 0; y < reach; ++y) blur_across(y, y);
    for (int top = 0; top + reach < height; top += rows) {
      const int fresh = std::min(rows, height - reach - top);
      for (int i = reach; i < reach + fresh; ++i) blur_across(top + i, i);
      for (int m = 0; m < moments; ++m) {
        for (int first = 0; first < fresh * columns; first += together * columns) {
          for (int x = first; x < first + columns; x += lanes)
            blur<together, columns, columns>(weights_, &across_[m][x], &means_[m][x], columns);
        }
        // The last `reach` rows of this block are the first rows of the next block.
        std::copy_n(&across_[m][rows * columns], reach * columns, across_[m].data());
      }
      score(fresh);
    }
    return std::accumulate(sums_.begin(), sums_.begin() + count, 0.0);
  }

 private:
  /// The number of pixels that may be loaded from a row: columns + reach, rounded up to whole vectors.
  static constexpr int read = columns + 16;

  /// Computes s, d, s^2 and d^2 for the strip's part of row `y`, into rows_[y % 2].
  void read_row(int y) {
    const Tag tag;
    const std::size_t width = planes_[0]->width;
    const std::size_t first = y * width + left_;
    std::array<const float*, 2> from{};
    for (std::size_t i = 0; i < from.size(); ++i) {
      const std::vector<float>& values = planes_[i]->values;
      from[i] = &values[first];
      if (first + rows * width + read < values.size()) {
        for (int x = 0; x <= read; x += 16) __builtin_prefetch(from[i] + rows * width + x);
      } else if (first + read > values.size()) {
        std::copy(from[i], values.data() + values.size(), last_pixels_[i].data());
        from[i] = last_pixels_[i].data();
      }
    }
    for (int x = 0; x < columns + reach; x += lanes) {
      const auto a = hn::Mul(hn::LoadU(tag, from[0] + x), hn::Set(tag, scale_));
      const auto b = hn::Mul(hn::LoadU(tag, from[1] + x), hn::Set(tag, scale_));
      const auto s = hn::Sub(hn::Add(a, b), hn::Set(tag, middle_));
      const auto d = hn::Sub(a, b);
      hn::Store(s, tag, &rows_[y % 2][0][x]);
      hn::Store(d, tag, &rows_[y % 2][1][x]);
      hn::Store(hn::Mul(s, s), tag, &rows_[y % 2][2][x]);
      hn::Store(hn::Mul(d, d), tag, &rows_[y % 2][3][x]);
    }
  }

  /// Blurs row `y` horizontally, into row `slot` of across_. Row y + 1 is read first, one call before it is needed,
  /// because values that were just stored are slow to load at a different offset.
  void blur_across(int y, int slot) {
    if (y + 1 < planes_[0]->height) read_row(y + 1);
    for (int m = 0; m < moments; ++m) {
      for (int x = 0; x < columns; x += together * lanes)
        blur<together, 1, lanes>(weights_, &rows_[y % 2][m][x], &across_[m][slot * columns + x], lanes);
    }
  }

  /// Adds the SSIM of the first `fresh` rows of means_ to sums_, by the second formula at the top of this file.
  void score(int fresh) {
    const Tag tag;
    // These are 2 C1 and 2 C2. In the loop, light = mean(s)^2 + 2 C1, spread_s = var(s) + 2 C2 and spread_d = var(d).
    const auto c1 = hn::Set(tag, 2 * 0.01F * 0.01F);
    const auto c2 = hn::Set(tag, 2 * 0.03F * 0.03F);
    alignas(64) std::array<float, columns> sums{};
    for (int i = 0; i < fresh * columns; i += lanes) {
      const auto s = hn::Load(tag, &means_[0][i]);
      const auto d = hn::Load(tag, &means_[1][i]);
      const auto whole_s = hn::Add(s, hn::Set(tag, middle_));
      const auto light = hn::MulAdd(whole_s, whole_s, c1);
      const auto spread_s = hn::Add(hn::NegMulAdd(s, s, hn::Load(tag, &means_[2][i])), c2);
      const auto spread_d = hn::NegMulAdd(d, d, hn::Load(tag, &means_[3][i]));
      const auto above = hn::Mul(hn::NegMulAdd(d, d, light), hn::Sub(spread_s, spread_d));
      const auto below = hn::Mul(hn::MulAdd(d, d, light), hn::Add(spread_s, spread_d));
      float* const sum = &sums[i % columns];
      hn::Store(hn::Add(hn::Load(tag, sum), hn::Div(above, below)), tag, sum);
    }
    for (int x = 0; x < columns; ++x) sums_[x] += sums[x];
  }

  /// s, d, s^2 and d^2 for two consecutive rows of pixels.
  alignas(64) std::array<std::array<std::array<float, read>, moments>, 2> rows_{};
  /// The block's rows after the horizontal blur.
  alignas(64) std::array<std::array<float, (rows + reach) * columns>, moments> across_{};
  /// The block's moments, after both blurs.
  alignas(64) std::array<std::array<float, rows * columns>, moments> means_{};
  /// The sum of the SSIM so far, for each column of windows.
  alignas(64) std::array<double, columns> sums_{};
  /// A padded copy of each plane's last pixels, used where whole vectors would read beyond the end of the plane.
  std::array<std::array<float, read>, 2> last_pixels_{};
  std::array<const Plane*, 2> planes_;
  Weights weights_;
  int left_;
  float scale_;   ///< The factor that scales the planes to a range of 1.
  float middle_;  ///< The middle of the range of a + b, after scaling.
};

double sum_of_ssim(const Plane& a, const Plane& b, const Weights& weights) {
  double sum = 0;
  for (int left = 0; left + reach < a.width; left += columns)
    sum += Columns(a, b, weights, left).sum(std::min(columns, a.width - reach - left));
  return sum;
}

/// Finds the rank of each of `count` output pixels within its window, where inputs[i][x] is input i of the window of
/// output_row[x]. Because of ties, a value has every rank from lowest = 1 + (number of smaller inputs) to highest =
/// (number of smaller or equal inputs). ranks[x] becomes the rank in that interval that is nearest to `rank`. All the
/// buffers must have 64 spare values at the end.
void ranks_in_windows(std::span<const float* const> inputs, const float* output_row, int count, int rank,
                      std::int32_t* ranks) {
  constexpr int at_once = 4;
  const hn::CappedTag<float, 16> tag;
  const hn::RebindToSigned<decltype(tag)> whole;
  const auto step = static_cast<int>(hn::Lanes(tag));
  const auto minus_one_if = [&](auto mask) HWY_ATTR { return hn::BitCast(whole, hn::VecFromMask(tag, mask)); };
  for (int x = 0; x < count; x += at_once * step) {
    hn::Vec<decltype(whole)> lowest[at_once];
    hn::Vec<decltype(whole)> highest[at_once];
#pragma GCC unroll 4
    for (int i = 0; i < at_once; ++i) {
      lowest[i] = hn::Set(whole, 1);
      highest[i] = hn::Zero(whole);
    }
    for (const float* const input : inputs) {
#pragma GCC unroll 4
      for (int i = 0; i < at_once; ++i) {
        const auto value = hn::LoadU(tag, output_row + x + i * step);
        const auto other = hn::LoadU(tag, input + x + i * step);
        lowest[i] = hn::Sub(lowest[i], minus_one_if(hn::Lt(other, value)));
        highest[i] = hn::Sub(highest[i], minus_one_if(hn::Le(other, value)));
      }
    }
#pragma GCC unroll 4
    for (int i = 0; i < at_once; ++i)
      hn::StoreU(hn::Min(hn::Max(hn::Set(whole, rank), lowest[i]), highest[i]), whole, ranks + x + i * step);
  }
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

double ssim(const Plane& a, const Plane& b) {
  if (a.values == b.values) return 1;
  static const auto weights = [] {
    const auto height = [](int k) { return std::exp(-std::pow(k - (ssim_side - 1) / 2.0, 2) / (2 * 1.5 * 1.5)); };
    double total = 0;
    for (int k = 0; k < ssim_side; ++k) total += height(k);
    std::array<float, ssim_side> gaussian{};
    for (int k = 0; k < ssim_side; ++k) gaussian[k] = static_cast<float>(height(k) / total);
    // The middle weight absorbs the rounding errors. Weights that do not sum to 1 would add a false variance.
    gaussian[ssim_side / 2] = static_cast<float>(1 - 2 * std::accumulate(&gaussian[0], &gaussian[ssim_side / 2], 0.0));
    return gaussian;
  }();
  return AXMED_VECTORISED(sum_of_ssim)(a, b, weights) / (a.width - ssim_side + 1) / (a.height - ssim_side + 1);
}

double mean_squared_error(const Plane& a, const Plane& b) {
  const double range = static_cast<double>(a.white) - a.black;
  std::array<double, 4> sums{};
  const auto add = [&](std::size_t i, double& sum) {
    const double difference = static_cast<double>(a.values[i]) - b.values[i];
    sum += difference * difference;
  };
  const std::size_t whole = a.values.size() / sums.size() * sums.size();
  for (std::size_t i = 0; i < whole; i += sums.size()) {
    for (std::size_t k = 0; k < sums.size(); ++k) add(i + k, sums[k]);
  }
  for (std::size_t i = whole; i < a.values.size(); ++i) add(i, sums[0]);
  return std::accumulate(sums.begin(), sums.end(), 0.0) / (range * range) / static_cast<double>(a.values.size());
}

Defects defects_of(const Plane& clean, const Plane& unhit, const Plane& noisy, const Plane& output) {
  const float far = (clean.white - clean.black) / 10;
  int visible = 0;
  int mended = 0;
  int good = 0;
  int changed = 0;
  const auto count = [&](std::size_t i) {
    const int is_good = noisy.values[i] == unhit.values[i] ? 1 : 0;
    const int is_visible = (std::abs(noisy.values[i] - clean.values[i]) > far ? 1 : 0) & ~is_good;
    visible += is_visible;
    mended += (std::abs(output.values[i] - clean.values[i]) > far ? 0 : 1) & is_visible;
    good += is_good;
    changed += (output.values[i] != noisy.values[i] ? 1 : 0) & is_good;
  };
  constexpr std::size_t run = 256;  // The compiler vectorises a loop of fixed length.
  std::size_t at = 0;
  for (; at + run <= clean.values.size(); at += run) {
    for (std::size_t i = 0; i < run; ++i) count(at + i);
  }
  for (; at < clean.values.size(); ++at) count(at);
  return {1.0 * visible, 1.0 * mended, 1.0 * good, 1.0 * changed};
}

std::vector<std::uint64_t> ranks_seen(const Plane& input, const Plane& output, const Footprint& footprint, int rank) {
  const Window window = footprint.window();
  constexpr std::size_t spare = 64;
  // A ring buffer of the input rows that the current windows cover, with the edge pixels replicated as the border.
  std::vector<std::vector<float>> padded(window.height, std::vector<float>(input.width + window.width + spare));
  std::vector<const float*> inputs(footprint.size());
  std::vector<float> output_row(input.width + spare);
  std::vector<std::int32_t> output_ranks(output_row.size());
  // Each rank has 8 counters, used in turn, so that an increment need not wait for the previous increment.
  std::vector<std::array<std::uint64_t, 8>> tallies(inputs.size());

  for (int y = 1 - window.height; y < input.height; ++y) {
    std::vector<float>& newest = padded[(y + window.height) % window.height];
    const float* const from =
        &input.values[std::size_t{1} * std::clamp(y + reach_of(footprint).down, 0, input.height - 1) * input.width];
    const auto end = std::copy_n(from, input.width, std::fill_n(newest.begin(), reach_of(footprint).left, from[0]));
    std::fill(end, newest.end(), from[input.width - 1]);
    if (y < 0) continue;
    std::copy_n(&output.values[std::size_t{1} * y * input.width], input.width, output_row.begin());
    for (int i = 0; i < footprint.size(); ++i)
      inputs[i] = &padded[(y + 1 + footprint.row_of(i)) % window.height][footprint.column_of(i)];
    AXMED_VECTORISED(ranks_in_windows)(inputs, output_row.data(), input.width, rank, output_ranks.data());
    for (int x = 0; x < input.width; ++x) ++tallies[std::clamp<int>(output_ranks[x], 1, footprint.size()) - 1][x & 7];
  }
  std::vector<std::uint64_t> ranks;
  ranks.reserve(tallies.size());
  for (const auto& parts : tallies) ranks.push_back(std::accumulate(parts.begin(), parts.end(), std::uint64_t{0}));
  return ranks;
}

}  // namespace axmed
#endif
