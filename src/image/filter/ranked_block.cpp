/// Ranks samples of up to 16 bits by one pass of a counting sort, and any others through SortedBlock.
#include "image/filter/ranked_block.hpp"

#include <algorithm>
#include <limits>

#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// Returns bounds on the samples. For 16 bits they are the least and the greatest sample, which keeps the counts few.
template <class Sample>
std::pair<int, int> range_of(const Sample* samples, int count) {
  if constexpr (sizeof(Sample) == 1) return {std::numeric_limits<Sample>::min(), std::numeric_limits<Sample>::max()};
  Sample least = samples[0];
  Sample most = least;
  const auto take = [&](Sample sample) {
    least = sample < least ? sample : least;
    most = sample > most ? sample : most;
  };
  constexpr int run = 256;  // The compiler turns a loop of fixed length into vector code.
  for (; count >= run; count -= run, samples += run) {
    for (int i = 0; i < run; ++i) take(samples[i]);
  }
  std::for_each_n(samples, count, take);
  return {least, most};
}

/// Replaces each count by the sum of the counts before it. A multiplication adds up four counts at a time, and cannot
/// carry from one count to the next, because the total is below 2^16. The number of counts is a multiple of four.
void turn_into_starts(std::span<std::uint16_t> counts) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::uint64_t each = 0x0001000100010001;
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < counts.size(); i += 4) {
    auto* const four = reinterpret_cast<unsigned char*>(&counts[i]);
    const std::uint64_t sums = sample_at<std::uint64_t>(four, 0) * each;
    set_sample(four, 0, (sums << 16) + total * each);
    total += sums >> 48;
  }
}

}  // namespace

template <class Sample>
void RankedBlock::rank_by_counting(const Block& block) {
  const auto* in = reinterpret_cast<const Sample*>(block.in);
  const auto [least, most] = range_of(in, block.size);
  starts_.assign((most - least) / 4 * 4 + 4, 0);
  std::uint16_t* const starts = starts_.data();
  const int size = block.size;
#pragma GCC unroll 4
  for (int i = 0; i < size; ++i) ++starts[in[i] - least];
  turn_into_starts(starts_);
  std::int16_t* to_rank = ranks.data();
  std::uint16_t* const to_point = points.data();
  for (int y = 0, pitch = block.pitch; y < size / pitch; ++y) {
#pragma GCC unroll 4
    for (int point = y << 8; point < (y << 8) + pitch; ++point) {
      const int rank = starts[*in++ - least]++;
      *to_rank++ = static_cast<std::int16_t>(rank - bias);
      to_point[rank] = static_cast<std::uint16_t>(point);
    }
  }
}

void RankedBlock::rank(const FilterTask& task, const Block& block, bool any_missing, const Buffers& buffers) {
  ranks.resize(block.size + block_slack);
  points.resize(block.size + block_slack);
  std::fill_n(&points[block.size], block_slack, UINT16_MAX);
  numbers = block.size;
  const bool counted = !any_missing && with_sample(task.format.type, [&]<class Sample>(Sample) {
    if constexpr (sizeof(Sample) <= 2) rank_by_counting<Sample>(block);
    return sizeof(Sample) <= 2;
  });
  if (counted) return;
  sorted_.sort(task, block, any_missing, buffers);
  numbers = sorted_.numbers();
  const std::uint64_t reciprocal = (std::uint64_t{1} << 32) / block.pitch + 1;  // Exact for places below 2^16.
  std::int16_t* const to_rank = ranks.data();
  std::uint16_t* const to_point = points.data();
  for (int rank = 0, size = block.size, pitch = block.pitch; rank < size; ++rank) {
    const int place = sorted_.place_of(rank);
    const auto y = static_cast<int>(place * reciprocal >> 32);
    to_rank[place] = static_cast<std::int16_t>(rank - bias);
    to_point[rank] = static_cast<std::uint16_t>(place + y * (256 - pitch));
  }
}

}  // namespace axmed
