/// The kernel that works on any processor: an interpreter for passes. It cuts a strip into tiles that are small enough
/// for the first-level cache, and applies one node at a time to a whole tile.
#include <algorithm>
#include <array>
#include <cstring>

#include "analysis/slices.hpp"
#include "image/filter/kernel.hpp"
#include "image/io/samples.hpp"
#include "support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/filter/interpreter.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Runs the program on one tile. `slots` points to `bytes` bytes for each of the program's slots. Returns whether a
/// watched slot held a NaN.
template <class Sample>
bool run_typed(const Program& program, const std::vector<Signal>& watched, unsigned char* const* slots,
               std::size_t bytes) {
  const hn::CappedTag<Sample, pass_step / sizeof(Sample)> tag;
  const auto samples = [&](int slot) { return reinterpret_cast<Sample*>(slots[slot]); };
  for (const Gate gate : program.gates) {
    const Sample* const in_a = samples(gate.a);
    const Sample* const in_b = samples(gate.b);
    Sample* const low = samples(gate.low);
    Sample* const high = samples(gate.high);
    for (std::size_t i = 0; i < bytes / sizeof(Sample); i += hn::Lanes(tag)) {
      const auto a = hn::LoadU(tag, in_a + i);
      const auto b = hn::LoadU(tag, in_b + i);
      hn::StoreU(hn::Min(a, b), tag, low + i);
      hn::StoreU(hn::Max(b, a), tag, high + i);
    }
  }
  if constexpr (std::is_floating_point_v<Sample>) {
    auto seen = hn::FirstN(tag, 0);
    for (const Signal slot : watched) {
      for (std::size_t i = 0; i < bytes / sizeof(Sample); i += hn::Lanes(tag))
        seen = hn::Or(seen, hn::IsNaN(hn::LoadU(tag, samples(slot) + i)));
    }
    return !hn::AllFalse(tag, seen);
  }
  return false;
}

bool run_tile(const Program& program, const std::vector<Signal>& watched, SampleType type, unsigned char* const* slots,
              std::size_t bytes) {
  return with_sample(type, []<class Sample>(Sample) { return &run_typed<Sample>; })(program, watched, slots, bytes);
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include <numeric>

namespace axmed {
namespace {

/// The memory for one intermediate value over the width of a tile.
struct alignas(pass_step) Tile {
  std::array<unsigned char, 512> bytes;
};

/// Returns the address of `place` when the pass is `at` bytes into the strip. A carried row is read and written at the
/// same address.
unsigned char* address_of(Place place, const KernelCall& call, std::ptrdiff_t at) {
  switch (place.space) {
    case Place::Space::source:  // A program never writes to its inputs.
      return const_cast<unsigned char*>(call.sources[place.row]) + at + place.offset;
    case Place::Space::output:
      return call.outputs[place.row] + at;
    default:
      return call.scratch + place.row * call.bytes + at + place.offset;
  }
}

}  // namespace

Kernel interpreted_kernel(const Pass& pass, SampleType type) {
  std::vector<int> numbers(std::max(pass.loads.size(), pass.nodes.size()));
  std::iota(numbers.begin(), numbers.end(), 0);
  std::vector<Signal> stored;
  stored.reserve(pass.stores.size());
  for (const auto& store : pass.stores) stored.push_back(store.first);
  const std::span<const int> all = numbers;
  Program program = Compiler(static_cast<int>(pass.loads.size()), pass.nodes)
                        .compile(all.first(pass.loads.size()), all.first(pass.nodes.size()), stored);

  return [pass, type, program = std::move(program)](const KernelCall& call) {
    thread_local std::vector<Tile> tiles;
    thread_local std::vector<unsigned char*> slots;
    tiles.resize(std::max<std::size_t>(tiles.size(), program.slots));
    slots.resize(program.slots);
    for (int slot = 0; slot < program.slots; ++slot) slots[slot] = tiles[slot].bytes.data();
    bool saw_nan = false;
    for (std::ptrdiff_t at = -pass.lead; at < call.bytes; at += sizeof(Tile)) {
      const std::size_t bytes = std::min<std::size_t>(sizeof(Tile), call.bytes - at);
      // Loads copy nothing: the program's input slots point directly at the rows.
      for (std::size_t i = 0; i < pass.loads.size(); ++i) slots[i] = address_of(pass.loads[i], call, at);
      saw_nan |= AXMED_VECTORISED(run_tile)(program, pass.watched, type, slots.data(), bytes);
      for (std::size_t i = 0; i < pass.stores.size(); ++i)
        std::memcpy(address_of(pass.stores[i].second, call, at), slots[program.outputs[i]], bytes);
    }
    return saw_nan;
  };
}

}  // namespace axmed
#endif
