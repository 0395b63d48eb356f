/// Filters blocks with stand-ins for their missing samples, as stand_ins.hpp describes. Only the comparators depend on
/// the sample type. The code here works on the samples' bits, as signed integers.
#include "image/filter/stand_ins.hpp"

#include <algorithm>
#include <limits>

#include "image/filter/blocks.hpp"
#include "image/io/samples.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/filter/stand_ins.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// The working memory with which one thread filters blocks.
template <class Bits>
class StandIns {
 public:
  StandIns(const FilterTask& task, const StandInPlan& plan, Mend which)
      : task_(task), plan_(plan), tile_(plan.plan), which_(which) {
    for (const ColumnRun& run : std::span(plan.runs).first(plan.runs.size() / summed_columns_))
      runs_.emplace_back(run.top * pitch_ + run.column, run.end * pitch_ + run.column);
    for (int rank = 1; rank < plan.ranks; ++rank)
      limits_.insert(limits_.end(), lanes, static_cast<Bits>((plan.least + rank - (task.rank - 1)) * plan.period - 1));
    for (std::size_t i = 0; i < outputs_.size(); ++i) outputs_[i] = ranks_.data() + i * strip_bytes;
  }

  /// The largest block, in outputs, that the working memory can hold.
  [[nodiscard]] Window most() const { return {block_width, block_height_}; }

  void filter(Block block) {
    if (widens_) {
      // Extending the sign keeps the order of unsigned bytes too.
      const auto* const bytes = reinterpret_cast<const std::int8_t*>(block.in);
      widened_.assign(bytes, bytes + block.size + block_slack);
      block.in = reinterpret_cast<const unsigned char*>(widened_.data());
    }
    std::fill_n(phase_, pitch_, 0);
    std::fill_n(count_, pitch_, 0);
    bool any_missing = false;
    for (int row = 0; row < block.size / block.pitch; ++row) any_missing |= take_row(block, row);
    if (!any_missing && which_ != Mend::all) return;
    const int last_row = block.size / block.pitch - 1;
    for (int x = 0; x < block.width; x += strip) std::memset(carried_for(x), 0, pass_step);
    for (int y = -tile_.warm_up; y < block.height; y += tile_.outputs) {
      const int first = (y + tile_.first_source + task_.top) * task_.planes;
      for (int x = 0; x < block.width; x += strip) {
        // Rows beyond the block serve only outputs beyond the block, so any row will do for them.
        for (int i = 0; i < std::ssize(sources_); ++i)
          sources_[i] =
              reinterpret_cast<unsigned char*>(keys_ + std::clamp(first + i, 0, last_row) * pitch_ + x + task_.left);
        const int count = std::min(strip, block.width - x);
        plan_.kernel({sources_.data(), outputs_.data(), carried_for(x), whole_steps(count * size), 0, 0});
        for (int i = std::max(-y, 0); i < std::min(tile_.outputs, block.height - y); ++i)
          pick(block, x, y + i, count, reinterpret_cast<const Bits*>(outputs_[i * plan_.ranks]));
      }
    }
  }

 private:
  using Tag = hn::ScalableTag<Bits>;
  using Vector = hn::Vec<Tag>;
  static constexpr int size = sizeof(Bits);
  static constexpr int lanes = hn::MaxLanes(Tag());
  /// The width of one call of the kernel. At this width, the kernel's outputs stay in the first-level cache.
  static constexpr int strip_bytes = 512;
  static constexpr int strip = strip_bytes / size;
  /// A block of this size stays in the second-level cache. Narrower blocks are slower to read from memory.
  static constexpr int block_width = 4 * strip;
  static constexpr int block_rows = 60;
  /// The number of vectors that pick() handles side by side, to spread the cost of its short loops.
  static constexpr int group = 4;
  using Group = Vector[group];  // NOLINT(*-avoid-c-arrays): a template argument would lose the vector's attributes

  static HWY_INLINE Vector all(std::int64_t bits) { return hn::Set(Tag(), static_cast<Bits>(bits)); }
  static HWY_INLINE Vector load(const Bits* from) { return hn::LoadU(Tag(), from); }

  /// Turns a float32 into an integer of the same order, or back. `flipped` is 0 for other types, which stay as they
  /// are.
  static HWY_INLINE Vector key_of(Vector bits, Vector flipped) {
    if constexpr (size == 4) return hn::Xor(bits, hn::And(hn::BroadcastSignBit(bits), flipped));
    return bits;
  }

  /// Returns a vector that is 0 where a sample is not masked.
  static HWY_INLINE Vector load_mask(const unsigned char* mask) {
    const auto bytes = hn::LoadU(hn::Rebind<std::uint8_t, Tag>(), mask);
    if constexpr (size == 1)
      return hn::BitCast(Tag(), bytes);
    else if constexpr (size < 8)
      return hn::PromoteTo(Tag(), bytes);
    else
      return hn::PromoteTo(Tag(), hn::PromoteTo(hn::Rebind<std::int32_t, Tag>(), bytes));
  }

  /// Tests vectors of samples for being missing.
  struct Test {
    explicit Test(const MissingValues& values)
        : magnitude(all(values.magnitude)),
          infinity(all(values.infinity)),
          compared(all(values.compared)),
          no_data(all(values.value)) {}

    /// `mask` is null, or else the samples' mask bytes begin at mask[at].
    HWY_INLINE hn::Mask<Tag> operator()(Vector bits, const unsigned char* mask, int at) const {
      auto missing = hn::Eq(hn::And(bits, compared), no_data);
      if constexpr (size >= 4) missing = hn::Or(missing, hn::Gt(hn::And(bits, magnitude), infinity));
      return mask == nullptr ? missing : hn::Or(missing, hn::Ne(load_mask(mask + at), all(0)));
    }

    Vector magnitude;
    Vector infinity;
    Vector compared;
    Vector no_data;
  };

  /// Fills one row of `keys_`, `phases_` and `counts_`. Returns false only if the row has no missing sample.
  bool take_row(const Block& block, int row) {
    const int first = row * block.pitch;
    const Bits* const in = reinterpret_cast<const Bits*>(block.in) + first;
    const unsigned char* const mask = block.mask;
    const int pitch = pitch_;
    Bits* const keys = keys_ + row * pitch;
    Bits* const phases = phase_;
    Bits* const counts = counts_ == nullptr ? nullptr : count_;
    const Test test(task_.missing);
    const Vector greatest = all(greatest_);
    const Vector greatest_to_least = all(plan_.type == SampleType::float64 ? INT64_MIN : -1);
    const Vector flipped = all(flipped_);
    const Vector step = all(plan_.step);
    const Vector period = all(plan_.period);
    const Vector last_without_carry = all(plan_.period - plan_.step - 1);
    Vector any = all(0);
    for (int x = 0, end = block.pitch; x < end; x += lanes) {
      const Vector bits = load(in + x);
      const auto is_missing = test(bits, mask, first + x);
      const Vector missing = hn::VecFromMask(Tag(), is_missing);
      const Vector phase = load(phases + x);
      const Vector low = hn::VecFromMask(Tag(), hn::Gt(phase, last_without_carry));
      const Vector stand_in = hn::Xor(greatest, hn::And(low, greatest_to_least));
      hn::Store(hn::IfThenElse(is_missing, stand_in, key_of(bits, flipped)), Tag(), keys + x);
      hn::Store(hn::Add(phase, hn::And(missing, hn::Sub(step, hn::And(low, period)))), Tag(), phases + x);
      if (counts != nullptr) hn::Store(hn::Add(load(counts + x), missing), Tag(), counts + x);
      any = hn::Or(any, missing);
    }
    sum_across(phases, block.pitch, phases_ + (row + 1) * pitch);
    if (counts != nullptr) sum_across(counts, block.pitch, counts_ + (row + 1) * pitch);
    return !hn::AllTrue(Tag(), hn::Eq(any, all(0)));
  }

  /// Stores, for each x below `count`, the sum of `summed_columns_` values from `from[x]` on.
  void sum_across(const Bits* from, int count, Bits* to) const {
    for (int x = 0, columns = summed_columns_; x < count - (columns - 1); x += group * lanes) {
      Group sums;
#pragma GCC unroll 4
      for (int i = 0; i < group; ++i) sums[i] = load(from + x + i * lanes);
      for (int column = 1; column < columns; ++column) {
#pragma GCC unroll 4
        for (int i = 0; i < group; ++i) sums[i] = hn::Add(sums[i], load(from + x + column + i * lanes));
      }
#pragma GCC unroll 4
      for (int i = 0; i < group; ++i) hn::Store(sums[i], Tag(), to + x + i * lanes);
    }
  }

  /// For the windows whose top left corners begin at `corner`, adds up the value above each run minus the value at its
  /// end.
  static HWY_INLINE void add_runs(const Bits* corner, std::span<const std::pair<int, int>> runs, Group& sums) {
#pragma GCC unroll 4
    for (Vector& sum : sums) sum = all(0);
    for (const auto& [above, end] : runs) {
#pragma GCC unroll 4
      for (int i = 0; i < group; ++i)
        sums[i] = hn::Sub(hn::Add(sums[i], load(corner + above + i * lanes)), load(corner + end + i * lanes));
    }
  }

  /// Writes `count` outputs of row `y`, starting at column `x`. `ranks` has one row for each index that an output can
  /// have.
  void pick(const Block& block, int x, int y, int count, const Bits* ranks) {
    const int corner = y * task_.planes * pitch_ + x;
    const Bits* const phases = phases_ + corner;
    const Bits* const counts = counts_ == nullptr ? nullptr : counts_ + corner;
    const int own_place = (y * task_.planes + task_.own_row()) * block.pitch + x + task_.left;
    const Bits* const own = reinterpret_cast<const Bits*>(block.in) + own_place;
    const unsigned char* const mask = block.mask;
    const Test test(task_.missing);
    const std::span<const std::pair<int, int>> runs = runs_;
    const std::span<const Bits> limits = limits_;
    const Vector values = all(task_.footprint.size());
    const Vector flipped = all(flipped_);
    const bool keeps = task_.nans == Nans::keep;
    const bool only_missing = which_ == Mend::windows;
    const bool in_place = block.out_step == size && !widens_ && count % (group * lanes) == 0;
    unsigned char* const result_bytes = in_place ? block.output(x, y) : results_.data();
    auto* const results = reinterpret_cast<Bits*>(result_bytes);
    // A widened byte is the low byte of its result, which comes first in memory.
    static_assert(std::endian::native == std::endian::little);
    if (only_missing && !in_place)
      copy_samples(task_.format.type, count, block.output(x, y), block.out_step, result_bytes, size);
    for (int first = 0; first < count; first += group * lanes) {
      Group sums;
      Group chosen;
      add_runs(phases + first, runs, sums);
      const Bits* row = ranks + first;
#pragma GCC unroll 4
      for (int i = 0; i < group; ++i) chosen[i] = load(row + i * lanes);
      for (std::size_t limit = 0; limit < limits.size(); limit += lanes) {
        row += strip;
#pragma GCC unroll 4
        for (int i = 0; i < group; ++i)
          chosen[i] = hn::IfThenElse(hn::Gt(sums[i], load(&limits[limit])), load(row + i * lanes), chosen[i]);
      }
      if (counts != nullptr) add_runs(counts + first, runs, sums);
#pragma GCC unroll 4
      for (int i = 0; i < group; ++i) {
        const int at = first + i * lanes;
        Vector result = key_of(chosen[i], flipped);
        if (only_missing) result = hn::IfThenElse(hn::Eq(sums[i], all(0)), load(results + at), result);
        // The input pixel is copied if the whole window is missing, or if that pixel is missing and must be kept.
        if (counts != nullptr) result = hn::IfThenElse(hn::Eq(sums[i], values), load(own + at), result);
        if (keeps) result = hn::IfThenElse(test(load(own + at), mask, own_place + at), load(own + at), result);
        hn::StoreU(result, Tag(), results + at);
      }
    }
    if (!in_place) copy_samples(task_.format.type, count, result_bytes, size, block.output(x, y), block.out_step);
  }

  unsigned char* carried_for(int x) { return carried_.data() + x / strip * carried_size_; }

  /// Returns rows of zeros, which live as long as this object.
  Bits* new_rows(std::ptrdiff_t rows) {
    return reinterpret_cast<Bits*>(memory_.emplace_back((rows * pitch_ + strip) * size).data());
  }

  const FilterTask& task_;
  const StandInPlan& plan_;
  const Plan& tile_;
  Mend which_;
  bool widens_ = task_.format.sample_bytes() < size;
  /// Whether the output pixel is one of its own window's places.
  bool has_own_ = task_.footprint.input_at(task_.left, task_.own_plane* task_.window().height + task_.top) >= 0;
  std::int64_t greatest_ = plan_.type == SampleType::float64 ? task_.missing.infinity
                           : is_signed(plan_.type)           ? std::numeric_limits<Bits>::max()
                                                             : -1;
  std::int64_t flipped_ = task_.format.type == SampleType::float32 ? INT32_MAX : 0;
  int pitch_ = static_cast<int>(whole_steps(std::ptrdiff_t{block_width + task_.window().width - 1} * size)) / size;
  int block_height_ = task_.window().height == 1 ? 1 : std::max(block_rows / task_.planes, tile_.outputs);
  /// In a window without gaps, all columns have the same run. They are then added up once for each row, and count as
  /// one.
  int summed_columns_ = task_.footprint.has_gaps() ? 1 : task_.window().width;
  int rows_ = (block_height_ + task_.window().height - 1) * task_.planes;
  std::vector<AlignedBytes> memory_;
  Bits* phase_ = new_rows(1);     ///< Each column's phase after the rows that have been taken.
  Bits* count_ = new_rows(1);     ///< Likewise, minus each column's number of missing samples, which may wrap around.
  Bits* keys_ = new_rows(rows_);  ///< The block's samples, with their stand-ins, as the kernel compares them.
  Bits* phases_ = new_rows(rows_ + 1);  ///< Row i holds `phase_` above row i of the block, summed across.
  /// The same for `count_`. It is null if no output depends on whether none or all of its window is missing.
  Bits* counts_ = task_.nans == Nans::keep && has_own_ && which_ != Mend::windows ? nullptr : new_rows(rows_ + 1);
  std::vector<Bits> widened_;
  std::vector<std::pair<int, int>> runs_;  ///< The offsets in `phases_` of the top and the end of each run.
  std::vector<Bits> limits_;  ///< For each index but the lowest, a vector of the greatest S that gives a lower index.
  std::vector<const unsigned char*> sources_ = std::vector<const unsigned char*>(tile_.sources * task_.planes);
  std::vector<unsigned char*> outputs_ = std::vector<unsigned char*>(tile_.outputs * plan_.ranks);
  AlignedBytes ranks_{std::ssize(outputs_) * strip_bytes};  ///< For each window of a tile, one row for each index.
  std::ptrdiff_t carried_size_ = carried_bytes(strip_bytes, tile_.carried_rows) + pass_step;
  AlignedBytes carried_{block_width / strip * carried_size_};
  AlignedBytes results_{strip_bytes};
};

template <class Bits>
void stand_ins_typed(const FilterTask& task, const Buffers& buffers, Region part, Mend which, const StandInPlan& plan) {
  StandIns<Bits> work(task, plan, which);
  for_each_block(task, buffers, part, work.most(), std::bind_front(&StandIns<Bits>::filter, &work));
}

void filter_blocks(const FilterTask& task, const Buffers& buffers, Region part, Mend which, const StandInPlan& plan) {
  with_bits(plan.type, []<class Bits>(Bits) { return &stand_ins_typed<Bits>; })(task, buffers, part, which, plan);
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {

void filter_with_stand_ins(const FilterTask& task, const Buffers& buffers, Region part, Mend which,
                           const StandInPlan& plan) {
  AXMED_VECTORISED(filter_blocks)(task, buffers, part, which, plan);
}

}  // namespace axmed
#endif
