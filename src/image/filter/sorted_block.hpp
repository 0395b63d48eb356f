/// What the two methods for large windows, ranks.cpp and pivots.cpp, have in common. Both sort the samples of a block
/// once, which gives every sample a distinct rank within the block, and then move the window over those ranks.
#pragma once

#include <array>
#include <bit>

#include "image/filter/blocks.hpp"

namespace axmed {

[[nodiscard]] bool has_missing(const FilterTask& task, const Block& block);

/// The order of a block's samples. It keeps its working memory from one block to the next.
class SortedBlock {
 public:
  /// Sorts the block. Missing samples get the highest ranks. `any_missing` must be what has_missing() says of the
  /// block.
  void sort(const FilterTask& task, const Block& block, bool any_missing, const Buffers& buffers);

  /// Returns the index in the block of the sample of this rank.
  [[nodiscard]] int place_of(int rank) const { return static_cast<int>(items_[rank] & place_mask); }
  /// Returns the number of samples that are not missing.
  [[nodiscard]] int numbers() const { return numbers_; }

  /// A sample to be sorted. The low `place_bits` bits are the sample's index in its block, called its place. The bits
  /// above them hold the leading bits of the sample's key during a radix sort.
  using Item = std::uint64_t;
  static constexpr int place_bits = 31;
  static constexpr Item place_mask = (Item{1} << place_bits) - 1;

 private:
  std::vector<Item> items_;
  std::vector<Item> spare_;
  int numbers_ = 0;
};

/// The samples that a step of the window by one pixel exchanges, as offsets from the window's top left corner.
struct Edges {
  std::vector<int> back;   ///< The samples with no neighbour in the window behind them, which leave in a forward step.
  std::vector<int> front;  ///< The samples with no neighbour ahead, which have just entered after a forward step.
};

/// Returns the edges for a step across, and for a step down, in a block whose rows are `pitch` samples long.
[[nodiscard]] std::array<Edges, 2> edges_of(const WindowLayout& layout, int pitch, const Buffers& buffers);

/// Returns the position of the set bit of `word` that has `before` set bits below it. The search has no branches: it
/// finds first the byte, and then the bit within that byte.
[[nodiscard]] inline int place_of_one(std::uint64_t word, int before) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  // Counts the bytes of `totals` that are at most `before`.
  const auto passed = [&](std::uint64_t totals) {
    return std::popcount(((before * ones | ones << 7) - totals) & ones << 7);
  };
  // Byte i of `totals` becomes the number of set bits in the bytes 0 to i of `word`.
  std::uint64_t counts = word - (word >> 1 & 0x55 * ones);
  counts = (counts & 0x33 * ones) + (counts >> 2 & 0x33 * ones);
  const std::uint64_t totals = ((counts + (counts >> 4)) & 0x0f * ones) * ones;
  const int byte = 8 * passed(totals);
  before -= static_cast<int>(totals << 8 >> byte & 0xff);
  // The top bit of byte i of `spread` is bit i of the chosen byte, so the same search can be repeated on single bits.
  const std::uint64_t spread = ((word >> byte & 0xff) * ones & 0x8040201008040201) + 0x7f * ones;
  return byte + passed((spread >> 7 & ones) * ones);
}

}  // namespace axmed
