/// Bytes, in a time that does not grow with the window: Perreault and Hebert, "Median filtering in constant time"
/// (2007). Each column keeps a histogram, and a window's is the last one's, plus a column and less another. Sixteen
/// coarse bins say which sixteen fine ones to bring up to date. Here all bins are running totals, so that finding one
/// takes a single comparison of vectors.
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

template <class Count>
struct alignas(16 * sizeof(Count)) Bins {
  using Tag = hn::CappedTag<Count, 16>;
  std::array<Count, 16> totals{};

  template <int Sign>
  HWY_INLINE void add(const Bins& other) {
    for (std::size_t i = 0; i < 16; i += hn::Lanes(Tag())) {
      const auto own = hn::Load(Tag(), &totals[i]);
      const auto more = hn::Load(Tag(), &other.totals[i]);
      hn::Store(Sign > 0 ? hn::Add(own, more) : hn::Sub(own, more), Tag(), &totals[i]);
    }
  }

  /// The bin of the value that has `place` below it.
  [[nodiscard]] HWY_INLINE std::size_t find(int place) const {
    std::size_t beyond = 0;
    for (std::size_t i = 0; i < 16; i += hn::Lanes(Tag()))
      beyond += hn::CountTrue(Tag(), hn::Gt(hn::Load(Tag(), &totals[i]), hn::Set(Tag(), static_cast<Count>(place))));
    return 16 - beyond;
  }
};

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

  void select(int place, unsigned char* out, std::ptrdiff_t step) const {
    const int side = side_;
    const std::size_t pitch = pitch_;
    const Bins<Count>* const columns = coarse_.data();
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

      const Bins<Count>* const own = &fine_[high * pitch];
      int at = std::exchange(made_at[high], x);
      Bins<Count> bins;
      if (2 * (x - at) < side) {
        for (bins = fine[high]; at < x; ++at) {
          bins.template add<1>(own[at + side]);
          bins.template add<-1>(own[at]);
        }
      } else {
        for (int i = 0; i < side; ++i) bins.template add<1>(own[x + i]);
      }
      fine[high] = bins;
      *out = static_cast<unsigned char>((16 * high + bins.find(place - below)) ^ flip_);
    }
  }

 private:
  std::size_t pitch_;
  int side_;
  std::size_t flip_;
  std::array<Bins<Count>, 16> one_;  ///< By the bin that has the one value.
  std::vector<Bins<Count>> coarse_;
  std::vector<Bins<Count>> fine_;  ///< By coarse bin, and then by column.
};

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

void count_block(const FilterTask& task, const Buffers& buffers, const Block& block) {
  const bool narrow = task.footprint.size() <= std::numeric_limits<std::int16_t>::max();
  narrow ? count_typed<std::int16_t>(task, buffers, block) : count_typed<std::int32_t>(task, buffers, block);
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

void by_histograms(const FilterTask& task, const Buffers& buffers, Region part) {
  const auto [width, height] = task.window();
  // The columns of such a block stay in the second-level cache.
  const Window most{std::max(400, width), std::max(1200 / task.planes, height)};
  for_each_block(task, buffers, part, most, [&](const Block& block) {
    AXMED_VECTORISED(count_block)(task, buffers, block);
  });
}

}  // namespace axmed
#endif
