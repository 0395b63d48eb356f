/// Ranks the samples of a block whose sides are at most 255, in the compact form that pivots.cpp needs.
#pragma once

#include "image/filter/sorted_block.hpp"

namespace axmed {

/// It keeps its working memory from one block to the next.
class RankedBlock {
 public:
  /// Ranks are stored minus this bias, because processors compare signed integers faster.
  static constexpr int bias = 1 << 15;

  /// Fills the members below. `any_missing` must be what has_missing() says of the block.
  void rank(const FilterTask& task, const Block& block, bool any_missing, const Buffers& buffers);

  /// The rank of each sample, minus the bias. Missing samples have the highest ranks. block_slack more values follow.
  std::vector<std::int16_t> ranks;
  /// The samples in order of rank, each as 256 y + x, followed by block_slack points that lie outside the block.
  std::vector<std::uint16_t> points;
  int numbers = 0;  ///< The number of samples that are not missing.

 private:
  template <class Sample>
  void rank_by_counting(const Block& block);

  SortedBlock sorted_;
  std::vector<std::uint16_t> starts_;
};

}  // namespace axmed
