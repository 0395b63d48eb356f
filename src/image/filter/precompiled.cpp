/// Kernels for the commonest exact medians, compiled with the library. They serve wherever no machine code can be made
/// at run time: on ARM, without asmjit, and on a system that forbids it. cmake/write_kernels.cpp writes their
/// statements during the build. A kernel takes the offsets of its columns from the pass that it is asked to run, so one
/// kernel serves any number of channels, and Bayer planes.
#include <algorithm>
#include <array>
#include <cstring>
#include <tuple>

#include "image/filter/kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/filter/precompiled.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// An x86 processor without SSE4 lacks most of the minima and maxima, and so is left to the interpreter.
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128 || (HWY_ARCH_X86 && HWY_TARGET > HWY_SSE4)
using Precompiled = std::tuple<>;
#else
#include "precompiled_kernels.inc"
#endif

/// What the statements of a `Median` work on, for one vector of each row. With std::uint32_t as the `Sample`, the
/// samples are floats that are compared by their bits.
template <class Median, class Sample>
struct Step {
  using Tag = hn::CappedTag<Sample, pass_step / sizeof(Sample)>;
  using Vector = hn::Vec<Tag>;
  static constexpr std::ptrdiff_t bytes = hn::MaxLanes(Tag()) * sizeof(Sample);
  static constexpr int most_spills = 32;

  std::array<const unsigned char*, Median::rows> rows;
  std::array<std::ptrdiff_t, Median::columns> columns;  ///< The offset in a source row of each column of the window.
  std::array<unsigned char*, Median::outputs> outputs;
  std::ptrdiff_t at;            ///< In bytes, along the rows.
  unsigned char* last_carried;  ///< The vectors that the last call left for this step,
  unsigned char* next_carried;  ///< and where this step leaves those for the next call.
  unsigned char* spills;        ///< Room for the vectors that do not fit in the registers.
  Vector seen;                  ///< The greatest bits that were watched, or for floats all ones if one was a NaN.

  static HWY_INLINE Vector load(const unsigned char* from) {
    return hn::LoadU(Tag(), reinterpret_cast<const Sample*>(from));
  }
  static HWY_INLINE void store(Vector value, unsigned char* to) {
    hn::StoreU(value, Tag(), reinterpret_cast<Sample*>(to));
    // Otherwise the compiler would keep the value for a later load from this place, and so spill it a second time.
    asm volatile("" ::: "memory");
  }

  HWY_INLINE Vector source(int row, int column) const { return load(rows[row] + columns[column]); }
  HWY_INLINE Vector carried(int row) const { return load(last_carried + row * bytes); }
  HWY_INLINE Vector carried_on(int row) const { return load(next_carried + row * bytes); }
  HWY_INLINE Vector spilled(int slot) const { return load(spills + slot * bytes); }
  HWY_INLINE void spill(int slot, Vector value) const { store(value, spills + slot * bytes); }
  HWY_INLINE void carry_on(int row, Vector value) const { store(value, next_carried + row * bytes); }
  HWY_INLINE void output(int row, Vector value) const { store(value, outputs[row] + at); }

  HWY_INLINE void watch([[maybe_unused]] Vector value) {
    if constexpr (std::is_same_v<Sample, float>) seen = hn::Or(seen, hn::VecFromMask(Tag(), hn::IsNaN(value)));
    if constexpr (std::is_same_v<Sample, std::uint32_t>) seen = hn::Max(seen, value);
  }

  /// Whether a watched value was a NaN, or had a sign although bits were compared.
  [[nodiscard]] HWY_INLINE bool flagged() const {
    constexpr std::uint32_t infinity = 0x7f800000;
    const hn::Repartition<std::uint32_t, Tag> bits;
    const auto greatest = hn::Set(bits, infinity);
    return !hn::AllTrue(bits, hn::Eq(hn::Max(hn::BitCast(bits, seen), greatest), greatest));
  }
};

template <class Median, class Sample>
bool run_median(const SourceGrid& grid, const KernelCall& call) {
  using Own = Step<Median, Sample>;
  alignas(pass_step) std::array<unsigned char, Own::most_spills * Own::bytes> spills;
  asm volatile("" : : "r"(spills.data()));  // The barrier in Step::store() covers only memory whose address escapes.
  Own step{.spills = spills.data(), .seen = hn::Zero(typename Own::Tag())};
#pragma GCC unroll 8
  for (int i = 0; i < Median::rows; ++i) step.rows[i] = call.sources[grid.first_row + i];
#pragma GCC unroll 8
  for (int i = 0; i < Median::outputs; ++i) step.outputs[i] = call.outputs[i];
  std::array<int, Median::columns> offsets;
  std::copy_n(grid.offsets.begin(), Median::columns, offsets.begin());

  // The carried vectors of one step lie together in a block, and the blocks form a ring with one to spare. Each step
  // writes to the block that the step before it read, so it never overwrites what it still needs. The first bytes of
  // the scratch remember which block is spare.
  constexpr std::ptrdiff_t block = Median::carried_rows * Own::bytes;
  const auto [sources, outputs, scratch, bytes, source_ahead, output_ahead] = call;
  unsigned char* const ring = scratch + pass_step;
  unsigned char* const ring_end = ring + Median::carried_rows * bytes + block;
  std::ptrdiff_t spare = 0;
  std::memcpy(&spare, scratch, sizeof spare);
  step.last_carried = ring + spare;
  for (step.at = 0; step.at < bytes; step.at += Own::bytes) {
    step.next_carried = step.last_carried;
    step.last_carried = step.last_carried + block == ring_end ? ring : step.last_carried + block;
#pragma GCC unroll 8
    for (int i = 0; i < Median::columns; ++i) step.columns[i] = step.at + offsets[i];
      // The last rows are the ones that are new in each call.
#pragma GCC unroll 8
    for (int i = 0; i < Median::outputs; ++i) {
      __builtin_prefetch(step.rows[Median::rows - 1 - i] + step.at + source_ahead, 0, 2);
      __builtin_prefetch(step.outputs[i] + step.at + output_ahead, 0, 2);
    }
    Median::run(step);
  }
  spare = step.last_carried - ring;
  std::memcpy(scratch, &spare, sizeof spare);
  return step.flagged();
}

using RunMedian = bool (*)(const SourceGrid&, const KernelCall&);

template <class Median>
RunMedian median_for(SampleType type, bool by_bits) {
  if (by_bits) return HWY_ARCH_X86 && HWY_TARGET != HWY_AVX3 ? &run_median<Median, std::uint32_t> : nullptr;
  if (type == SampleType::uint8) return &run_median<Median, std::uint8_t>;
  if (type == SampleType::uint16) return &run_median<Median, std::uint16_t>;
  if (type == SampleType::int16) return &run_median<Median, std::int16_t>;
  return type == SampleType::float32 ? &run_median<Median, float> : nullptr;
}

template <class... Medians>
RunMedian find_among(std::tuple<Medians...> /*all*/, [[maybe_unused]] const std::vector<int>& shape,
                     [[maybe_unused]] SampleType type, [[maybe_unused]] bool by_bits) {
  RunMedian found = nullptr;
  ((found = std::ranges::equal(shape, Medians::shape) ? median_for<Medians>(type, by_bits) : found), ...);
  return found;
}

RunMedian find_median(const std::vector<int>& shape, SampleType type, bool by_bits) {
  return find_among(Precompiled(), shape, type, by_bits);
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace axmed {
namespace {

Kernel kernel_for(const Pass& pass, SampleType type, bool by_bits) {
  const auto run = AXMED_VECTORISED(find_median)(shape_of(pass), type, by_bits);
  if (run == nullptr) return {};
  return [run, grid = SourceGrid(pass)](const KernelCall& call) { return run(grid, call); };
}

}  // namespace

Kernel precompiled_kernel(const Pass& pass, SampleType type) { return kernel_for(pass, type, false); }

Kernel precompiled_kernel_for_positive_floats(const Pass& pass) { return kernel_for(pass, SampleType::float32, true); }

}  // namespace axmed
#endif
