/// Filters with large rectangles, discs and similar windows, for any sample type. The idea of a pivot and a count for
/// each column is from B. Weiss, "Fast Isotropic Median Filtering" (2025).
///
/// The samples of a block are replaced by their ranks within the block, which fit in 16 bits. The ranks are divided
/// into buckets of 64. Each column of outputs has a pivot, which is the start of a bucket near the column's last
/// output, and knows how many of its window's ranks lie below the pivot. A row of outputs then takes two steps:
///
/// 1. All windows move down. The counts change only by the ranks that leave and enter at the windows' edges.
/// Neighbouring
///    columns read neighbouring ranks, so one vector comparison serves 16 columns or more.
/// 2. Each column scans buckets, from its pivot towards its output. The block lists the coordinates of its samples in
///    order of rank, so a few vector operations show which 64 samples of a bucket lie within the window.
#include <algorithm>
#include <bit>
#include <cmath>

#include "image/filter/methods.hpp"
#include "image/filter/outline.hpp"
#include "image/filter/ranked_block.hpp"
#include "image/io/samples.hpp"
#include "support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/filter/pivots.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR

/// Without vector instructions, the other method is faster.
void filter_by_pivots(const FilterTask& task, const Buffers& buffers, Region part, Mend which,
                      const Outline& /*outline*/) {
  by_ranks(task, buffers, part, which);
}

#else
namespace hn = hwy::HWY_NAMESPACE;

constexpr int bucket_size = 64;

/// Returns what place_of_one() returns. The instruction PDEP does that in one step, but on AMD's processors before Zen
/// 3 it takes hundreds of clock cycles.
HWY_INLINE int quick_place_of_one(std::uint64_t word, int before, [[maybe_unused]] bool has_fast_pdep) {
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2
  if (has_fast_pdep) return std::countr_zero(_pdep_u64(std::uint64_t{1} << before, word));
#endif
  return place_of_one(word, before);
}

/// The coordinates in the block of the samples of one bucket.
struct alignas(bucket_size) Bucket {
  std::array<std::uint8_t, bucket_size> x;
  std::array<std::uint8_t, bucket_size> y;
};

/// The two middle columns of one window. Each is repeated in four bytes, because a vector is filled from those faster.
struct Middle {
  std::uint32_t first;
  std::uint32_t last;
};

/// Tests samples for lying within one of the windows of a row of outputs, as Outline describes.
template <int Tables>
class WindowTest {
 public:
  WindowTest(const Outline& outline, int top)
      : first_row_(all(top + outline.first_row)), last_row_(all(top + outline.last_row)) {
    for (int i = 0; i < Tables; ++i) tables_[i] = hn::LoadDup128(Tag(), outline.tables[i].data());
  }

  /// Returns one bit for each sample of the bucket, which is set if the sample lies in the window.
  HWY_INLINE std::uint64_t members(const Bucket& bucket, const Middle& middle) const {
    const hn::Repartition<std::uint32_t, Tag> words;
    const Vector first_column = hn::BitCast(Tag(), hn::Set(words, middle.first));
    const Vector last_column = hn::BitCast(Tag(), hn::Set(words, middle.last));
    std::uint64_t outside = 0;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < bucket_size; i += hn::MaxLanes(Tag())) {
      const Vector across = distance(hn::Load(Tag(), &bucket.x[i]), first_column, last_column);
      Vector down = distance(hn::Load(Tag(), &bucket.y[i]), first_row_, last_row_);
      Vector reach = hn::Zero(Tag());
#pragma GCC unroll 8
      for (const Vector& table : tables_) {
        reach = hn::Add(reach, hn::TableLookupBytes(table, hn::Min(down, all(Outline::rows_in_table))));
        down = hn::SaturatedSub(down, all(Outline::rows_in_table));
      }
      std::uint64_t bits = 0;
      hn::StoreMaskBits(Tag(), hn::Eq(hn::Min(reach, across), reach), reinterpret_cast<std::uint8_t*>(&bits));
      outside |= bits << i;
    }
    return ~outside;
  }

 private:
  using Tag = hn::CappedTag<std::uint8_t, bucket_size>;
  using Vector = hn::Vec<Tag>;

  static HWY_INLINE Vector all(int value) { return hn::Set(Tag(), static_cast<std::uint8_t>(value)); }
  static HWY_INLINE Vector distance(Vector coordinate, Vector first, Vector last) {
    return hn::Or(hn::SaturatedSub(coordinate, last), hn::SaturatedSub(first, coordinate));
  }

  Vector first_row_;
  Vector last_row_;
  Vector tables_[Tables];  // NOLINT(*-avoid-c-arrays): a template argument would lose the vector's attributes
};

/// Filters blocks, and keeps its working memory from one block to the next.
class Pivots {
 public:
  Pivots(const FilterTask& task, const Buffers& buffers, const Outline& outline, Mend which)
      : task_(task), buffers_(buffers), outline_(outline), which_(which) {
    constexpr std::uint32_t each_byte = 0x01010101;
    for (int x = 0; x < outline.block.width; ++x)
      middles_[x] = {(x + outline.first_column) * each_byte, (x + outline.last_column) * each_byte};
  }

  void filter(const Block& block) {
    any_missing_ = has_missing(task_, block);
    if (!any_missing_ && which_ != Mend::all) return;
    if (std::exchange(pitch_, block.pitch) != block.pitch) edges_ = edges_of(task_, pitch_, buffers_);
    ranked_.rank(task_, block, any_missing_, buffers_);
    ranks_ = ranked_.ranks.data();
    fill_buckets(block.size);
    start_row(block.width);
    for (int y = 0; y < block.height; ++y) {
      buffers_.stop_if_asked();
      if (y > 0) move_down(y, block.width);
      if (y > 0) scan(y, 0, block.width);
      with_bits(task_.format.type, [&]<class Bits>(Bits) { write_row<Bits>(block, y); });
    }
  }

 private:
  static constexpr int bias = RankedBlock::bias;
  /// Room for one value for each column of a block, and for a vector that begins at the last column.
  template <class Value>
  using Columns = std::array<Value, Outline::largest_block + block_slack>;

  void fill_buckets(int samples) {
    const hn::ScalableTag<std::uint8_t> tag;
    buckets_.resize(samples / bucket_size + 1);
    const auto* from = reinterpret_cast<const std::uint8_t*>(ranked_.points.data());
    for (Bucket& bucket : buckets_) {
      for (std::size_t i = 0; i < bucket_size; i += hn::Lanes(tag), from += 2 * hn::Lanes(tag)) {
        const auto first = hn::LoadU(tag, from);
        const auto second = hn::LoadU(tag, from + hn::Lanes(tag));
        hn::Store(hn::ConcatEven(tag, second, first), tag, &bucket.x[i]);
        hn::Store(hn::ConcatOdd(tag, second, first), tag, &bucket.y[i]);
      }
    }
  }

  /// Returns the index of the output among the sorted values of a window in which `numbers` values are not missing.
  [[nodiscard]] int place_among(int numbers) const { return task_.place_among(std::max(numbers, 1)); }

  /// Finds the outputs of the top row. Each column starts from the pivot of the column to its left.
  void start_row(int width) {
    const int end_of_numbers = ranked_.numbers - bias;
    int numbers = task_.footprint.size();
    for (int i = 0; any_missing_ && i < task_.footprint.size(); ++i)
      numbers -= ranks_[task_.row_of(i) * pitch_ + task_.footprint.column_of(i)] < end_of_numbers ? 0 : 1;
    int pivot = -bias;
    int below = 0;
    for (int x = 0; x < width; ++x) {
      for (std::size_t i = 0; x > 0 && i < edges_[0].back.size(); ++i) {
        const int leaving = ranks_[x - 1 + edges_[0].back[i]];
        const int entering = ranks_[x + edges_[0].front[i]];
        below += (entering < pivot ? 1 : 0) - (leaving < pivot ? 1 : 0);
        numbers += (entering < end_of_numbers ? 1 : 0) - (leaving < end_of_numbers ? 1 : 0);
      }
      numbers_[x] = static_cast<std::int16_t>(numbers);
      places_[x] = static_cast<std::int16_t>(place_among(numbers));
      pivots_[x] = static_cast<std::int16_t>(pivot);
      below_[x] = static_cast<std::int16_t>(below);
      scan(0, x, x + 1);
      std::tie(pivot, below) = std::pair{pivots_[x], below_[x]};
    }
  }

  /// Updates each column's count of the ranks below its limit, for the step of the windows down to row `y`.
  void count_edges(int y, int width, const std::int16_t* limits, std::int16_t* counts) const {
    const hn::ScalableTag<std::int16_t> tag;
    constexpr int lanes = hn::MaxLanes(tag);
    const int step = task_.planes * pitch_;
    const int* const front = edges_[1].front.data();
    const int* const back = edges_[1].back.data();
    const std::size_t length = edges_[1].back.size();
    for (int x = 0; x < width; x += lanes) {
      const std::int16_t* const corner = &ranks_[y * step + x];
      const auto limit = hn::LoadU(tag, limits + x);
      auto entered = hn::Zero(tag);
      auto left = hn::Zero(tag);
      // A true comparison is -1.
#pragma GCC unroll 4
      for (std::size_t i = 0; i < length; ++i) {
        entered = hn::Sub(entered, hn::VecFromMask(tag, hn::Gt(limit, hn::LoadU(tag, corner + front[i]))));
        left = hn::Sub(left, hn::VecFromMask(tag, hn::Gt(limit, hn::LoadU(tag, corner - step + back[i]))));
      }
      hn::StoreU(hn::Add(hn::LoadU(tag, counts + x), hn::Sub(entered, left)), tag, counts + x);
    }
  }

  void move_down(int y, int width) {
    count_edges(y, width, pivots_.data(), below_.data());
    if (!any_missing_) return;
    Columns<std::int16_t> end_of_numbers;
    end_of_numbers.fill(static_cast<std::int16_t>(ranked_.numbers - bias));
    count_edges(y, width, end_of_numbers.data(), numbers_.data());
    for (int x = 0; x < width; ++x) places_[x] = static_cast<std::int16_t>(place_among(numbers_[x]));
  }

  /// Finds the bucket that holds the output, for the columns from `first` up to but not including `last`. The pivot
  /// moves to the end of that bucket that is nearer to the output.
  template <int Tables>
  void scan_with(int y, int first, int last) {
    const WindowTest<Tables> window(outline_, y * task_.planes);
    const Bucket* const buckets = buckets_.data();
    // The first bucket of every column is tested in a loop without branches, in which the processor overlaps columns.
    for (int x = first; x < last; ++x) {
      const int start = pivots_[x] + bias - (places_[x] < below_[x] ? bucket_size : 0);
      found_[x].first_rank = start;
      found_[x].members = window.members(buckets[static_cast<unsigned>(start) / bucket_size], middles_[x]);
    }
    for (int x = first; x < last; ++x) {
      std::uint64_t members = found_[x].members;
      int inside = std::popcount(members);
      int place = places_[x] - below_[x];
      const int downwards = place >> 31;  // A shift by 31 gives -1 for a negative number, and otherwise 0.
      place += downwards & inside;
      int start = found_[x].first_rank;
      if (static_cast<unsigned>(place) >= static_cast<unsigned>(inside)) {
        // `rest` is the output's index among the members that lie ahead, counted in the direction of the scan. An
        // exclusive-or with `downwards` turns n into -1 - n.
        int rest = (place ^ downwards) - (~downwards & inside);
        const Bucket* bucket = &buckets[static_cast<unsigned>(start) / bucket_size];
        const Middle middle = middles_[x];
        do {
          bucket += downwards | 1;
          members = window.members(*bucket, middle);
          inside = std::popcount(members);
          rest -= inside;
        } while (rest >= 0);
        place = (rest ^ downwards) + (~downwards & inside);
        start = static_cast<int>(bucket - buckets) * bucket_size;
      }
      const int upwards = (inside - 1 - 2 * place) >> 31;
      pivots_[x] = static_cast<std::int16_t>(start - bias + (upwards & bucket_size));
      below_[x] = static_cast<std::int16_t>(places_[x] - place + (upwards & inside));
      found_[x] = {members, start, place};
    }
  }

  void scan(int y, int first, int last) {
    constexpr std::array versions{&Pivots::scan_with<1>, &Pivots::scan_with<2>, &Pivots::scan_with<3>,
                                  &Pivots::scan_with<4>, &Pivots::scan_with<Outline::most_tables>};
    (this->*versions[std::min<std::size_t>(outline_.used_tables, versions.size()) - 1])(y, first, last);
  }

  template <class Bits>
  void write_row(const Block& block, int y) const {
    const unsigned char* const in = block.in;
    unsigned char* const out = block.output(0, y);
    const std::ptrdiff_t step = block.out_step;
    const std::uint16_t* const points = ranked_.points.data();
    const int pitch = pitch_;
    const bool pdep = has_fast_pdep_;
    for (int x = 0, width = block.width; x < width; ++x) {
      const int point = points[found_[x].first_rank + quick_place_of_one(found_[x].members, found_[x].place, pdep)];
      set_sample(out + x * step, 0, sample_at<Bits>(in, point / 256 * pitch + point % 256));
    }
    // The input pixel is copied if the whole window is missing, or if that pixel is missing and must be kept.
    const int own = (y * task_.planes + task_.own_row()) * pitch_ + task_.left;
    for (int x = 0; any_missing_ && x < block.width; ++x) {
      if (numbers_[x] == 0 || (task_.nans == Nans::keep && ranks_[own + x] + bias >= ranked_.numbers))
        set_sample(out + x * step, 0, sample_at<Bits>(in, own + x));
    }
  }

  /// The bucket that a column scanned last.
  struct Found {
    std::uint64_t members;
    int first_rank;
    int place;  ///< The output is the member that has this many members below it.
  };

  const FilterTask& task_;
  const Buffers& buffers_;
  const Outline& outline_;
  Mend which_;
  RankedBlock ranked_;
  bool has_fast_pdep_ = has_fast_pdep();
  bool any_missing_ = false;
  int pitch_ = 0;
  std::array<Edges, 2> edges_;
  const std::int16_t* ranks_ = nullptr;  ///< RankedBlock::ranks.
  std::vector<Bucket> buckets_;
  Columns<std::int16_t> pivots_{};   ///< Minus the bias.
  Columns<std::int16_t> below_{};    ///< The number of the window's ranks that are below the pivot.
  Columns<std::int16_t> numbers_{};  ///< The number of the window's samples that are not missing.
  Columns<std::int16_t> places_{};   ///< The index of the output among the window's sorted values.
  Columns<Found> found_{};
  Columns<Middle> middles_{};
};

void filter_by_pivots(const FilterTask& task, const Buffers& buffers, Region part, Mend which, const Outline& outline) {
  Pivots pivots(task, buffers, outline, which);
  for_each_block(task, buffers, part, outline.block, std::bind_front(&Pivots::filter, &pivots));
}

#endif
}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

Mender by_pivots(const WindowLayout& layout) {
  const std::optional<Outline> outline = outline_of(layout);
  if (!outline) return {};
  return [outline](const FilterTask& task, const Buffers& buffers, Region part, Mend which) {
    AXMED_VECTORISED(filter_by_pivots)(task, buffers, part, which, *outline);
  };
}

}  // namespace axmed
#endif
