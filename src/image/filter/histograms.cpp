/// Filters 8-bit samples in a time per pixel that does not grow with the window. The method is from Perreault and
/// Hebert, "Median filtering in constant time" (2007).
///
/// Each column keeps a histogram of the rows that the window covers. When the window moves one pixel to the right, its
/// histogram gains one column's histogram and loses another's. The histograms have two levels. Sixteen coarse bins
/// count the top four bits of the samples, and each coarse bin has sixteen fine bins for the low four bits. Only the
/// fine bins of the coarse bin that holds the output are brought up to date.
///
/// Here all bins are running totals, so that finding the bin of a rank takes a single vector comparison.
#include <array>
#include <limits>

#include "image/filter/blocks.hpp"
#include "image/filter/methods.hpp"
#include "support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/filter/histograms.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// A cumulative histogram of 16 bins: totals[i] is the number of values in the bins 0 to i.
template <class Count>
struct alignas(16 * sizeof(Count)) Bins {
  using Tag = hn::CappedTag<Count, 16>;
  std::array<Count, 16> totals{};

  /// Adds `other` if Sign is 1, and subtracts it if Sign is -1.
  template <int Sign>
  HWY_INLINE void add(const Bins& other) {
    for (std::size_t i = 0; i < 16; i += hn::Lanes(Tag())) {
      const auto own = hn::Load(Tag(), &totals[i]);
      const auto more = hn::Load(Tag(), &other.totals[i]);
      hn::Store(Sign > 0 ? hn::Add(own, more) : hn::Sub(own, more), Tag(), &totals[i]);
    }
  }

  /// Returns the bin of the value at index `place` in ascending order: the first bin whose total exceeds `place`.
  [[nodiscard]] HWY_INLINE std::size_t find(int place) const {
    std::size_t beyond = 0;
    for (std::size_t i = 0; i < 16; i += hn::Lanes(Tag()))
      beyond += hn::CountTrue(Tag(), hn::Gt(hn::Load(Tag(), &totals[i]), hn::Set(Tag(), static_cast<Count>(place))));
    return 16 - beyond;
  }
};

/// The histograms of all the columns of a block.
template <class Count>
class Columns {
 public:
  Columns(const FilterTask& task, const Block& block)
      : pitch_(block.pitch),
        side_(task.window().width),
        flip_(task.format.type == SampleType::int8 ? 0x80 : 0),
        coarse_(pitch_),
        fine_(16 * pitch_) {
    for (int bin = 0; bin < 16; ++bin) std::fill(one_[bin].totals.begin() + bin, one_[bin].totals.end(), 1);
  }

  /// Adds a row of samples to the columns' histograms if Sign is 1, and removes the row if Sign is -1.
  template <int Sign>
  void count(const unsigned char* row) {
    Bins<Count>* const coarse = coarse_.data();
    Bins<Count>* const fine = fine_.data();
    const std::size_t flip = flip_;
    for (std::size_t x = 0, pitch = pitch_; x < pitch; ++x) {
      const std::size_t value = row[x] ^ flip;
      coarse[x].template add<Sign>(one_[value / 16]);
      fine[value / 16 * pitch + x].template add<Sign>(one_[value % 16]);
    }
  }

  /// Slides the window along the columns, and writes each window's value of rank `place`, counted from 0. The outputs
  /// are `step` bytes apart.
  void select(int place, unsigned char* out, std::ptrdiff_t step) const {
    const int side = side_;
    const std::size_t pitch = pitch_;
    const Bins<Count>* const columns = coarse_.data();
    // The histograms of the window. fine[i] was last brought up to date for the window that begins at column
    // made_at[i].
    Bins<Count> coarse;
    std::array<Bins<Count>, 16> fine;
    std::array<int, 16> made_at{};
    made_at.fill(-side);
    for (int x = 0; x < side - 1; ++x) coarse.template add<1>(columns[x]);
    for (int x = 0, end = static_cast<int>(pitch) - side; x <= end; ++x, out += step) {
      coarse.template add<1>(columns[x + side - 1]);
      const std::size_t high = coarse.find(place);
      const int below = high == 0 ? 0 : Bins<Count>(coarse).totals[high - 1];
      coarse.template add<-1>(columns[x]);

      // Updating the fine bins takes two operations for each column that the window has moved since `at`. Summing them
      // afresh takes `side` operations. Do whichever is cheaper.
      const Bins<Count>* const fine_columns = &fine_[high * pitch];
      int at = std::exchange(made_at[high], x);
      Bins<Count> bins;
      if (2 * (x - at) < side) {
        for (bins = fine[high]; at < x; ++at) {
          bins.template add<1>(fine_columns[at + side]);
          bins.template add<-1>(fine_columns[at]);
        }
      } else {
        for (int i = 0; i < side; ++i) bins.template add<1>(fine_columns[x + i]);
      }
      fine[high] = bins;
      *out = static_cast<unsigned char>((16 * high + bins.find(place - below)) ^ flip_);
    }
  }

 private:
  std::size_t pitch_;
  int side_;                         ///< The window's width.
  std::size_t flip_;                 ///< XORed with a sample, so that signed bytes sort as unsigned ones.
  std::array<Bins<Count>, 16> one_;  ///< one_[i] is the histogram of a single value in bin i.
  std::vector<Bins<Count>> coarse_;  ///< Indexed by column.
  std::vector<Bins<Count>> fine_;    ///< Indexed by coarse bin * pitch_ + column.
};

/// Filters a block from top to bottom. The rows of the planes are interleaved, so a row of outputs is due after every
/// `planes` rows of the block.
template <class Count>
void count_typed(const FilterTask& task, const Buffers& buffers, const Block& block) {
  Columns<Count> columns(task, block);
  const int rows = task.footprint.window().height;
  for (int row = 0; row < block.size / block.pitch; ++row) {
    buffers.stop_if_asked();
    if (row >= rows) columns.template count<-1>(block.in + std::ptrdiff_t{row - rows} * block.pitch);
    columns.template count<1>(block.in + std::ptrdiff_t{row} * block.pitch);
    if (const int top = row + 1 - rows; top >= 0 && top % task.planes == 0)
      columns.select(task.rank - 1, block.output(0, top / task.planes), block.out_step);
  }
}

/// Filters a block, with 16-bit counts if the window is small enough for them.
void count_block(const FilterTask& task, const Buffers& buffers, const Block& block) {
  const bool narrow = task.footprint.size() <= std::numeric_limits<std::int16_t>::max();
  narrow ? count_typed<std::int16_t>(task, buffers, block) : count_typed<std::int32_t>(task, buffers, block);
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

int by_histograms(const FilterTask& task, const Buffers& buffers, Region part) {
  const auto [width, height] = task.window();
  // The column histograms of a block of this size stay in the second-level cache.
  const Window most{std::max(400, width), std::max(1200 / task.planes, height)};
  for_each_block(task, buffers, part, most, [&](const Block& block) {
    AXMED_VECTORISED(count_block)(task, buffers, block);
  });
  return part.last;
}

}  // namespace axmed
#endif
