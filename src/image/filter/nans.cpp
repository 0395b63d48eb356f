/// Recomputes the outputs whose windows hold a NaN. Such an output is a lower rank among the window's other values, as
/// FilterTask::place_among() defines.
///
/// If every NaN is replaced by infinity, the other values come first in the window's sorted order. So comparators
/// compute every rank up to the filter's rank, and the number of NaNs in the window selects one of those ranks. Large
/// windows use by_ranks() instead, which handles NaNs itself.
#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <mutex>

#include "image/filter/blocks.hpp"
#include "image/filter/kernel.hpp"
#include "image/filter/methods.hpp"
#include "image/filter/tiles.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// For a window whose samples take more than this many bytes, by_ranks() is faster than comparators.
constexpr std::size_t most_for_comparators = 400;
/// The number of samples that are processed together. The compiler turns loops of a fixed length into vector code.
constexpr int together = 64;

/// The plan and the kernel that compute every rank up to the filter's rank. They are built when first needed, and
/// shared by all threads.
struct LowRanks {
  std::once_flag made;
  Plan plan;
  Kernel kernel;
};

/// The working memory with which one thread recomputes blocks.
template <class Sample>
class Mender {
 public:
  Mender(const FilterTask& task, const LowRanks& low) : task_(task), low_(low) {
    const int values = task.footprint.size();
    for (int i = 0; i < values; ++i) {
      places_.push_back(task.row_of(i) * pitch_ + task.footprint.column_of(i));
      picks_.push_back(task.place_among(values - i) * together);
    }
    picks_.push_back(task.rank * together);
    for (std::size_t i = 0; i < outputs_.size(); ++i)
      outputs_[i] = ranks_.data() + (i + i / task.rank) * together * sizeof(Sample);
  }

  /// The largest block, in outputs, that the working memory can hold.
  [[nodiscard]] Window most() const { return {width, rows_ - task_.window().height + 1}; }

  /// Recomputes the outputs of the block whose windows hold a NaN, and leaves the other outputs unchanged.
  void mend(const Block& block) {
    if (!has_nan(task_.format.type, block.in, block.size)) return;
    for (int row = 0; row < block.size / block.pitch; ++row) {
      std::memcpy(&numbers_[row * pitch_], block.in + sizeof(Sample) * row * block.pitch, sizeof(Sample) * block.pitch);
      for (int x = 0; x < block.pitch; x += 16) take_nans(&numbers_[row * pitch_ + x], &nans_[row * pitch_ + x]);
    }
    const Plan& plan = low_.plan;
    for (int y = 0; y < block.height; y += plan.outputs) {
      for (int x = 0; x < block.width; x += together) {
        const int first = (y + plan.first_source + task_.top) * task_.planes;
        for (int i = 0; i < std::ssize(sources_); ++i)
          sources_[i] = reinterpret_cast<const unsigned char*>(&numbers_[(first + i) * pitch_ + x + task_.left]);
        low_.kernel({sources_.data(), outputs_.data(), ranks_.data(), together * sizeof(Sample), 0, 0});
        for (int i = 0; i < std::min(plan.outputs, block.height - y); ++i)
          pick(block, x, y + i, outputs_[i * task_.rank]);
      }
    }
  }

 private:
  static constexpr int width = 4 * together;

  /// Replaces each NaN among 16 samples by infinity. Sets `nans` to 1 for those samples, and to 0 for the rest.
  static void take_nans(Sample* __restrict numbers, unsigned char* __restrict nans) {
    for (int i = 0; i < 16; ++i) {
      nans[i] = std::isnan(numbers[i]) ? 1 : 0;
      numbers[i] = std::isnan(numbers[i]) ? std::numeric_limits<Sample>::infinity() : numbers[i];
    }
  }

  /// Writes up to `together` outputs of row `y`, starting at column `x`. It counts the NaNs in each window, and takes
  /// the output from the row of `ranks` that this count selects.
  void pick(const Block& block, int x, int y, unsigned char* ranks) const {
    std::array<unsigned char, together> counts{};
    const unsigned char* const corner = &nans_[y * task_.planes * pitch_ + x];
    for (const int place : places_) {
#pragma GCC unroll 4
      for (int i = 0; i < together; ++i) counts[i] += corner[place + i];
    }
    // With Nans::keep, a pixel that is a NaN stays a NaN. It is counted as a window of nothing but NaNs, which selects
    // the last row of `ranks`. The input pixels are copied into that row.
    const auto all = static_cast<unsigned char>(task_.nans == Nans::keep ? places_.size() : 0);
    const unsigned char* const own_nans = corner + task_.own_row() * pitch_ + task_.left;
    for (int i = 0; i < together; ++i) counts[i] = std::max<unsigned char>(counts[i], own_nans[i] * all);
    const int count = std::min(together, block.width - x);
    const int own = (y * task_.planes + task_.own_row()) * block.pitch + x + task_.left;
    std::memcpy(ranks + sizeof(Sample) * picks_.back(), block.in + sizeof(Sample) * own, sizeof(Sample) * count);

    const int* const picks = picks_.data();
    unsigned char* out = block.output(x, y);
    const std::ptrdiff_t step = block.out_step;
    for (int i = 0; i < count; ++i, out += step) {
      if (counts[i] != 0) set_sample(out, 0, sample_at<Sample>(ranks, picks[counts[i]] + i));
    }
  }

  const FilterTask& task_;
  const LowRanks& low_;
  int pitch_ = static_cast<int>(whole_steps(width + task_.window().width - 1));
  int rows_ = (task_.window().height == 1 ? 1 : std::max(32, low_.plan.outputs)) + task_.window().height - 1;
  /// The block's samples with infinity in place of each NaN, in rows of `pitch_` samples. `nans_` marks the NaNs.
  std::vector<Sample> numbers_ = std::vector<Sample>(rows_ * task_.planes * pitch_);
  std::vector<unsigned char> nans_ = std::vector<unsigned char>(numbers_.size());
  std::vector<int> places_;  ///< The offset of each of the window's samples from its top left corner.
  std::vector<int> picks_;   ///< For each count of NaNs, the offset in samples of the row that holds the output.
  std::vector<const unsigned char*> sources_ = std::vector<const unsigned char*>(low_.plan.sources * task_.planes);
  std::vector<unsigned char*> outputs_ = std::vector<unsigned char*>(low_.plan.outputs * task_.rank);
  /// For each window of a tile, one row of `together` samples for each rank, and then one row for the input pixels.
  AlignedBytes ranks_{static_cast<std::ptrdiff_t>((outputs_.size() + low_.plan.outputs) * together * sizeof(Sample))};
};

template <class Sample>
void mend_typed(const FilterTask& task, const Buffers& buffers, Region part, const LowRanks& low) {
  Mender<Sample> mender(task, low);
  for_each_block(task, buffers, part, mender.most(), [&](const Block& block) { mender.mend(block); });
}

/// Implements has_nan() with integer arithmetic. Read as unsigned integers, NaNs and all values with a sign bit are
/// greater than infinity. So above() sets its top bit exactly for those values. Without `or_sign`, the sign bit is
/// masked off first.
template <class Sample, class Bits>
bool any_nan(const unsigned char* samples, std::ptrdiff_t count, bool or_sign) {
  const Bits mask = or_sign ? ~Bits{0} : ~Bits{0} / 2;
  const auto above = [&](std::ptrdiff_t i) {
    const Bits bits = sample_at<Bits>(samples, i) & mask;
    return (std::bit_cast<Bits>(std::numeric_limits<Sample>::infinity()) - bits) | bits;
  };
  Bits found = 0;
  std::ptrdiff_t at = 0;
  for (; at + together <= count && found <= ~Bits{0} / 2; at += together) {
    for (int i = 0; i < together; ++i) found |= above(at + i);
  }
  for (; at < count && found <= ~Bits{0} / 2; ++at) found |= above(at);
  return found > ~Bits{0} / 2;
}

}  // namespace

bool has_nan(SampleType type, const unsigned char* samples, std::ptrdiff_t count, bool or_sign) {
  return (type == SampleType::float32 ? any_nan<float, std::uint32_t> : any_nan<double, std::uint64_t>)(samples, count,
                                                                                                        or_sign);
}

FilterWork nan_mender() {
  return [low = std::make_shared<LowRanks>()](const FilterTask& task, const Buffers& buffers, Region part) {
    if (task.footprint.size() * task.format.sample_bytes() > most_for_comparators)
      return by_ranks(task, buffers, part, true);
    std::call_once(low->made, [&] {
      low->plan =
          plan_tiles(task, {.most = task.rank - 1, .pixel_bytes = static_cast<int>(task.format.sample_bytes())});
      low->plan.passes[0].watched.clear();
      low->kernel = best_kernel(low->plan.passes[0], task.format.type);
    });
    (task.format.type == SampleType::float32 ? mend_typed<float> : mend_typed<double>)(task, buffers, part, *low);
  };
}

}  // namespace axmed
