/// A hash table that threads share, for hundreds of millions of small values. It stores only the 64-bit hash of each
/// problem. Two problems with one hash could make a search fail, but never give a false result, because the checker
/// compares whole problems.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <utility>
#include <vector>

namespace axmed::optimal {

template <class Value>
class Memo {
 public:
  /// Calls change(value) under a lock, on a default value if the key is new. Returns the value from before the change.
  template <class Change>
  Value update(std::uint64_t key, const Change& change) {
    Shard& shard = shards_[key >> (64 - shard_bits)];
    const std::lock_guard lock(shard.mutex);
    if (4 * shard.used >= 3 * shard.slots.size()) grow(shard);
    key |= std::uint64_t{1} << 63;  // The shard implies this bit. Setting it tells a used slot from a free one.
    Slot& slot = slot_for(shard, key);
    if (std::exchange(slot.key, key) == 0) ++shard.used;
    const Value before = slot.value;
    change(slot.value);
    return before;
  }

  Value get(std::uint64_t key) {
    return update(key, [](Value& /*value*/) {});
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  /// With many shards, threads seldom wait for each other, and growing one shard takes little extra memory.
  static constexpr int shard_bits = 8;

  struct Slot {
    std::uint64_t key = 0;
    Value value;
  };
  struct Shard {
    std::mutex mutex;
    std::vector<Slot> slots;  ///< Open addressing, with linear probing.
    std::size_t used = 0;
  };

  static Slot& slot_for(Shard& shard, std::uint64_t key) {
    std::size_t place = (key & UINT32_MAX) * shard.slots.size() >> 32;
    while (shard.slots[place].key != key && shard.slots[place].key != 0)
      place = place + 1 == shard.slots.size() ? 0 : place + 1;
    return shard.slots[place];
  }

  void grow(Shard& shard) {
    const std::vector<Slot> old = std::exchange(shard.slots, std::vector<Slot>(shard.slots.size() * 3 / 2 + 8));
    bytes_ += (shard.slots.size() - old.size()) * sizeof(Slot);
    for (const Slot& slot : old) {
      if (slot.key != 0) slot_for(shard, slot.key) = slot;
    }
  }

  std::vector<Shard> shards_ = std::vector<Shard>(1U << shard_bits);
  std::atomic<std::size_t> bytes_ = 0;
};

}  // namespace axmed::optimal
