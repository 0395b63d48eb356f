/// The portable kernel: one node at a time, each over a tile small enough for the first-level cache.
#include <algorithm>
#include <array>
#include <cstring>

#include "analysis/slices.hpp"
#include "image/passes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "image/interpreter.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace axmed::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Sample>
void run_typed(const Program& program, unsigned char* const* slots, std::size_t bytes) {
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
      if constexpr (std::is_floating_point_v<Sample>) {
        const auto less = hn::Lt(a, b);
        hn::StoreU(hn::IfThenElse(less, a, b), tag, low + i);
        hn::StoreU(hn::IfThenElse(less, b, a), tag, high + i);
      } else {
        hn::StoreU(hn::Min(a, b), tag, low + i);
        hn::StoreU(hn::Max(a, b), tag, high + i);
      }
    }
  }
}

void run_tile(const Program& program, SampleType type, unsigned char* const* slots, std::size_t bytes) {
  if (type == SampleType::uint8) return run_typed<std::uint8_t>(program, slots, bytes);
  if (type == SampleType::uint16) return run_typed<std::uint16_t>(program, slots, bytes);
  run_typed<float>(program, slots, bytes);
}

}  // namespace axmed::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include <numeric>

namespace axmed {

HWY_EXPORT(run_tile);

Kernel interpreted_kernel(const Pass& pass, SampleType type) {
  std::vector<int> numbers(std::max(pass.loads.size(), pass.nodes.size()));
  std::iota(numbers.begin(), numbers.end(), 0);
  std::vector<Signal> stored;
  stored.reserve(pass.stores.size());
  for (const auto& store : pass.stores) stored.push_back(store.first);
  const std::span<const int> all = numbers;
  Program program = Compiler(static_cast<int>(pass.loads.size()), pass.nodes)
                        .compile(all.first(pass.loads.size()), all.first(pass.nodes.size()), stored);

  return [pass, type, program = std::move(program)](unsigned char* const* rows, std::ptrdiff_t first,
                                                    std::ptrdiff_t last) {
    struct alignas(pass_step) Tile {
      std::array<unsigned char, 512> bytes;
    };
    thread_local std::vector<Tile> tiles;
    thread_local std::vector<unsigned char*> slots;
    tiles.resize(std::max<std::size_t>(tiles.size(), program.slots));
    slots.resize(program.slots);
    for (int slot = 0; slot < program.slots; ++slot) slots[slot] = tiles[slot].bytes.data();
    for (; first < last; first += sizeof(Tile)) {
      const std::size_t bytes = std::min<std::size_t>(sizeof(Tile), last - first);
      for (std::size_t i = 0; i < pass.loads.size(); ++i)
        slots[i] = rows[pass.loads[i].row] + first + pass.loads[i].offset;
      HWY_DYNAMIC_DISPATCH(run_tile)(program, type, slots.data(), bytes);
      for (std::size_t i = 0; i < pass.stores.size(); ++i) {
        std::memcpy(rows[pass.stores[i].second] + first, slots[program.outputs[i]], bytes);
      }
    }
  };
}

}  // namespace axmed
#endif
