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
#include <numeric>

#include "image/filter/blocks.hpp"
#include "image/filter/methods.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// A sample to be sorted. The low `place_bits` bits are the sample's index in its block, called its place. The bits
/// above them hold the leading bits of the sample's key during a radix sort.
using Item = std::uint64_t;
constexpr int place_bits = 31;
constexpr Item place_mask = (Item{1} << place_bits) - 1;

/// Maps a sample to an unsigned integer, so that the keys are ordered as the samples are. For a float, this flips the
/// sign bit of a positive number, and all bits of a negative number.
template <class Sample>
std::uint64_t key_of(Sample sample) {
  constexpr std::uint64_t sign = std::uint64_t{1} << (8 * sizeof(Sample) - 1);
  if constexpr (std::is_integral_v<Sample>) {
    return static_cast<std::uint64_t>(sample) + (std::is_signed_v<Sample> ? sign : 0);
  } else {
    const auto bits = std::bit_cast<std::conditional_t<sizeof(Sample) == 4, std::uint32_t, std::uint64_t>>(sample);
    return bits ^ (sign | (bits / sign) * (sign - 1));
  }
}

/// Sorts the items by the `bits` bits above the place. This is a radix sort that begins with the least significant
/// digit, and has digits of up to 11 bits. `spare` is working memory of the same size as `items`.
void sort_by_digits(std::span<Item> items, std::span<Item> spare, int bits, const Buffers& buffers) {
  const int passes = (bits + 10) / 11;
  const int digit = (bits + passes - 1) / passes;
  const Item mask = (Item{1} << digit) - 1;
  for (int shift = place_bits; shift < place_bits + bits; shift += digit) {
    buffers.stop_if_asked();
    std::array<std::uint32_t, 1 << 11> starts{};
    for (const Item item : items) ++starts[item >> shift & mask];
    std::exclusive_scan(starts.begin(), starts.begin() + mask + 1, starts.begin(), 0U);
    for (const Item item : items) spare[starts[item >> shift & mask]++] = item;
    std::swap(items, spare);
  }
  if (passes % 2 == 1) std::ranges::copy(items, spare.begin());
}

/// Sorts the items by their samples. The least key is subtracted from all keys, and a radix sort orders the items by as
/// many leading bits of the difference as fit into an Item. If low bits had to be dropped, each run of items that is
/// left tied is then sorted recursively. This takes a fifth of the time of std::sort.
template <class Sample>
void sort_items(std::span<Item> items, Item* spare, const unsigned char* samples, const Buffers& buffers) {
  const auto key = [samples](Item item) { return key_of(sample_at<Sample>(samples, item & place_mask)); };
  if (items.size() < 100) {
    std::ranges::sort(items, {}, key);
    return;
  }
  std::uint64_t least = key(items[0]);
  std::uint64_t most = least;
  for (const Item item : items)
    std::tie(least, most) = std::pair{std::min(least, key(item)), std::max(most, key(item))};
  if (least == most) return;
  const auto bits = static_cast<int>(std::bit_width(most - least));
  const int dropped = std::max(bits + place_bits - 64, 0);
  for (Item& item : items) item = (key(item) - least) >> dropped << place_bits | (item & place_mask);
  sort_by_digits(items, {spare, items.size()}, bits - dropped, buffers);
  for (std::size_t first = 0, end = 1; dropped > 0 && first < items.size(); first = end++) {
    while (end < items.size() && (items[end] ^ items[first]) <= place_mask) ++end;
    if (end - first > 1) sort_items<Sample>(items.subspan(first, end - first), spare, samples, buffers);
  }
}

/// Returns the position of the set bit of `word` that has `before` set bits below it. The search has no branches: it
/// finds first the byte, and then the bit within that byte.
int place_of_one(std::uint64_t word, int before) {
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

/// A step of the window by one pixel, either across or down, with the samples that the step exchanges.
struct Direction {
  int across;
  int down;
  /// Offsets from the window's top left corner. edges[0] lists the samples that have no neighbour in the window behind
  /// them, and so leave in a forward step. edges[1] lists the samples that have no neighbour ahead, which have just
  /// entered after a forward step.
  std::array<std::vector<int>, 2> edges;
};

/// Filters blocks, and keeps its working memory from one block to the next.
class Ranker {
 public:
  Ranker(const FilterTask& task, const Buffers& buffers, bool only_nans)
      : task_(task), buffers_(buffers), only_nans_(only_nans) {}

  template <class Sample>
  void filter(const Block& block) {
    items_.resize(block.size);
    spare_.resize(block.size);
    numbers_ = 0;
    for (int i = 0, end = block.size; i < block.size; ++i)
      items_[std::isnan(sample_at<Sample>(block.in, i)) ? --end : numbers_++] = i;
    if (only_nans_ && numbers_ == block.size) return;
    sort_items<Sample>(std::span(items_).first(numbers_), spare_.data(), block.in, buffers_);
    walk(block);
    for (int y = 0; y < block.height; ++y) {
      for (int x = 0; x < block.width; ++x) {
        const Item chosen = spare_[y * block.width + x];
        if (chosen != left_alone) set_sample(block.output(x, y), 0, sample_at<Sample>(block.in, chosen));
      }
    }
  }

 private:
  /// Marks an output that is not to be written, because `only_nans_` is set and its window holds no NaN.
  static constexpr Item left_alone = ~Item{0};

  /// The offset within the block from the window's top left corner to one of the footprint's inputs.
  [[nodiscard]] int offset_of(int input) const {
    return task_.row_of(input) * pitch_ + task_.footprint.column_of(input);
  }

  /// Computes both directions for the current `pitch_`, and puts the direction with the shorter edges first.
  void find_edges() {
    const Footprint& footprint = task_.footprint;
    const auto [width, height] = task_.window();
    directions_ = {{{1, 0}, {0, 1}}};
    for (int i = 0; i < footprint.size(); ++i) {
      if (i % (1 << 20) == 0) buffers_.stop_if_asked();
      const int column = footprint.column_of(i);
      const int row = footprint.row_of(i);
      for (auto& [across, down, edges] : directions_) {
        for (const int sign : {-1, 1}) {
          const int x = column + sign * across;
          const int y = row % height + sign * down;
          if (x < 0 || x == width || y < 0 || y == height || footprint.input_at(x, row + sign * down) < 0)
            edges[sign > 0 ? 1 : 0].push_back(offset_of(i));
        }
      }
    }
    if (directions_[1].edges[0].size() < directions_[0].edges[0].size()) std::swap(directions_[0], directions_[1]);
  }

  /// Moves the window over the block in a serpentine path: back and forth along the direction with the shorter edges,
  /// with one step in the other direction at each turn. For each output, this leaves the place of the chosen sample in
  /// `spare_`. NaNs have the highest ranks, from `numbers_` upwards.
  void walk(const Block& block) {
    if (std::exchange(pitch_, block.pitch) != block.pitch) find_edges();
    ranks_.resize(block.size);
    for (int rank = 0; rank < block.size; ++rank) ranks_[items_[rank] & place_mask] = rank;
    const auto nans_in = [numbers = std::uint32_t(numbers_)](const std::uint32_t* corner,
                                                             const std::vector<int>& places) {
      return static_cast<int>(std::ranges::count_if(places, [=](int offset) { return corner[offset] >= numbers; }));
    };
    const int values = task_.footprint.size();
    const int centre = task_.own_row() * pitch_ + task_.left;
    RankSet window(block.size);
    int nans = 0;
    for (int i = 0; i < values; ++i) {
      window.insert(ranks_[offset_of(i)]);
      nans += std::cmp_greater_equal(ranks_[offset_of(i)], numbers_) ? 1 : 0;
    }

    int corner = 0;
    int output = 0;
    const auto move = [&](const Direction& direction, int sign) {
      buffers_.stop_if_asked();
      const std::vector<int>& leaving = direction.edges[sign > 0 ? 0 : 1];
      const std::vector<int>& entering = direction.edges[sign > 0 ? 1 : 0];
      const std::uint32_t* const from = &ranks_[corner];
      corner += sign * (direction.across + direction.down * pitch_ * task_.planes);
      output += sign * (direction.across + direction.down * block.width);
      window.exchange(from, leaving, &ranks_[corner], entering.data());
      if (numbers_ < block.size) nans += nans_in(&ranks_[corner], entering) - nans_in(from, leaving);
    };
    const int length = directions_[0].across == 1 ? block.width : block.height;
    for (int left = block.width * block.height, along = 0, sign = 1; left > 0;) {
      // The input pixel is copied if the whole window is NaN, or if that pixel is a NaN that must be kept.
      const bool stays = nans == values || (task_.nans == Nans::keep && numbers_ < block.size &&
                                            std::cmp_greater_equal(ranks_[corner + centre], numbers_));
      const int place = nans == 0 ? task_.rank - 1 : task_.place_among(values - nans);
      spare_[output] = stays                     ? corner + centre
                       : only_nans_ && nans == 0 ? left_alone
                                                 : items_[window.find(place)] & place_mask;
      const bool turns = ++along == length;
      if (--left > 0) move(directions_[turns ? 1 : 0], turns ? 1 : sign);
      if (turns) std::tie(along, sign) = std::pair{0, -sign};
    }
  }

  const FilterTask& task_;
  const Buffers& buffers_;
  bool only_nans_;
  int pitch_ = 0;
  std::array<Direction, 2> directions_{};
  std::vector<Item> items_;           ///< The block's numbers in ascending order, and then its NaNs.
  std::vector<Item> spare_;           ///< Working memory for the sort, and then the results of walk().
  std::vector<std::uint32_t> ranks_;  ///< For each place, its index in `items_`.
  int numbers_ = 0;                   ///< The number of samples in the block that are not NaN.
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

void by_ranks(const FilterTask& task, const Buffers& buffers, Region part, bool only_nans) {
  Ranker ranker(task, buffers, only_nans);
  for_each_block(task, buffers, part, block_for(task.window()), [&](const Block& block) {
    with_sample(task.format.type, [&]<class Sample>(Sample) { ranker.filter<Sample>(block); });
  });
}

}  // namespace axmed
