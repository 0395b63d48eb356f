/// Filters with any window and any sample type. This is the method of Jukka Suomela's program mf2d.
///
/// The samples of each block are sorted once, which gives every sample a distinct rank within the block. A window is
/// then a set of ranks, held as one bit for each rank. Moving the window by one pixel flips the bits of the samples
/// that leave and enter at its two edges. The output is found by counting set bits, starting from where the previous
/// output was found.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "image/filter/methods.hpp"
#include "image/filter/sorted_block.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// The ranks of the samples in a window, as a bit set. A cursor stays at the word in which the last search ended, since
/// the next output usually has a nearby rank.
class RankSet {
 public:
  explicit RankSet(int size) : words_(size / 64 + 1) {}

  /// Adds a rank. This does not update `below_`, and so may be called only before the first find().
  void insert(std::uint32_t rank) { words_[rank / 64] |= std::uint64_t{1} << rank % 64; }

  /// Moves the window: for each i, removes the rank from[leaving[i]] and adds the rank to[entering[i]].
  void exchange(const std::uint32_t* from, std::span<const int> leaving, const std::uint32_t* to, const int* entering) {
    std::uint64_t* const words = words_.data();
    const std::uint32_t bound = 64 * word_;
    int below = below_;
    for (const int offset : leaving) {
      const std::uint32_t out = from[offset];
      const std::uint32_t in = to[*entering++];
      words[out / 64] ^= std::uint64_t{1} << out % 64;
      words[in / 64] ^= std::uint64_t{1} << in % 64;
      below += (in < bound ? 1 : 0) - (out < bound ? 1 : 0);
    }
    below_ = below;
  }

  /// Returns the member of the set that has `place` members below it.
  int find(int place) {
    while (below_ > place) below_ -= std::popcount(words_[--word_]);
    while (below_ + std::popcount(words_[word_]) <= place) below_ += std::popcount(words_[word_++]);
    return 64 * word_ + place_of_one(words_[word_], place - below_);
  }

 private:
  std::vector<std::uint64_t> words_;
  int word_ = 0;   ///< The cursor, as an index into `words_`.
  int below_ = 0;  ///< The number of members in the words before the cursor.
};

/// Filters blocks, and keeps its working memory from one block to the next.
class Ranker {
 public:
  Ranker(const FilterTask& task, const Buffers& buffers) : task_(task), buffers_(buffers) {}

  void filter(const Block& block, Mend which) {
    const bool any_missing = has_missing(task_, block);
    if (!any_missing && which != Mend::all) return;
    sorted_.sort(task_, block, any_missing, buffers_);
    walk(block);
    with_bits(task_.format.type, [&]<class Bits>(Bits) {
      for (int y = 0; y < block.height; ++y) {
        for (int x = 0; x < block.width; ++x)
          set_sample(block.output(x, y), 0, sample_at<Bits>(block.in, chosen_[y * block.width + x]));
      }
    });
  }

 private:
  /// Moves the window over the block in a serpentine path: back and forth along the direction with the shorter edges,
  /// with one step in the other direction at each turn. This fills `chosen_`.
  void walk(const Block& block) {
    const int pitch = block.pitch;
    if (std::exchange(pitch_, pitch) != pitch) edges_ = edges_of(task_, pitch, buffers_);
    ranks_.resize(block.size);
    chosen_.resize(std::size_t{1} * block.width * block.height);
    for (int rank = 0; rank < block.size; ++rank) ranks_[sorted_.place_of(rank)] = rank;
    const bool any_missing = sorted_.numbers() < block.size;
    const auto numbers = static_cast<std::uint32_t>(sorted_.numbers());
    const auto missing_in = [numbers](const std::uint32_t* corner, const std::vector<int>& places) {
      return static_cast<int>(std::ranges::count_if(places, [=](int offset) { return corner[offset] >= numbers; }));
    };
    const int values = task_.footprint.size();
    const int centre = task_.own_row() * pitch + task_.left;
    RankSet window(block.size);
    int missing = 0;
    for (int i = 0; i < values; ++i) {
      const std::uint32_t rank = ranks_[task_.row_of(i) * pitch + task_.footprint.column_of(i)];
      window.insert(rank);
      missing += rank >= numbers ? 1 : 0;
    }

    int corner = 0;
    int output = 0;
    const auto move = [&](bool down, int sign) {
      buffers_.stop_if_asked();
      const Edges& edges = edges_[down ? 1 : 0];
      const std::vector<int>& leaving = sign > 0 ? edges.back : edges.front;
      const std::vector<int>& entering = sign > 0 ? edges.front : edges.back;
      const std::uint32_t* const from = &ranks_[corner];
      corner += sign * (down ? pitch * task_.planes : 1);
      output += sign * (down ? block.width : 1);
      window.exchange(from, leaving, &ranks_[corner], entering.data());
      if (any_missing) missing += missing_in(&ranks_[corner], entering) - missing_in(from, leaving);
    };
    const bool runs_down = edges_[1].back.size() < edges_[0].back.size();
    const int length = runs_down ? block.height : block.width;
    for (int left = block.width * block.height, along = 0, sign = 1; left > 0;) {
      // The input pixel is copied if the whole window is missing, or if that pixel is missing and must be kept.
      const bool stays =
          any_missing && (missing == values || (task_.nans == Nans::keep && ranks_[corner + centre] >= numbers));
      const int place = missing == 0 ? task_.rank - 1 : task_.place_among(values - missing);
      chosen_[output] = stays ? corner + centre : sorted_.place_of(window.find(place));
      const bool turns = ++along == length;
      if (--left > 0) move(runs_down != turns, turns ? 1 : sign);
      if (turns) std::tie(along, sign) = std::pair{0, -sign};
    }
  }

  const FilterTask& task_;
  const Buffers& buffers_;
  SortedBlock sorted_;
  int pitch_ = 0;  ///< The pitch for which `edges_` were made.
  std::array<Edges, 2> edges_;
  std::vector<std::uint32_t> ranks_;  ///< The rank of the sample at each place.
  std::vector<int> chosen_;           ///< For each output, the place of the sample that it takes.
};

/// Chooses the largest block, in outputs. A block also sorts a margin of samples around its outputs, and a large block
/// spends a smaller share of its time on that margin. But in a large block, a window's ranks are spread more thinly
/// over the bit set, and the data no longer fits the cache. The longer the window's edge, the less the sorting matters
/// beside the cost of moving the window, so the smaller the block is relative to the window. `margin` is the ratio of
/// the window's side to the block's side.
Window block_for(Window window) {
  const int edge = std::min(window.width, window.height);
  const double margin = edge == 1 ? 0.25 : std::sqrt(1.25 + edge / 32.0) - 1;
  const auto side = [&](int own, int least) { return std::max(static_cast<int>(own / margin), least); };
  return window.height == 1 ? Window{side(window.width, 4096), 1}
                            : Window{side(window.width, 16), side(window.height, 32)};
}

}  // namespace

void by_ranks(const FilterTask& task, const Buffers& buffers, Region part, Mend which) {
  Ranker ranker(task, buffers);
  for_each_block(task, buffers, part, block_for(task.window()),
                 [&](const Block& block) { ranker.filter(block, which); });
}

}  // namespace axmed
