/// Sorts the samples of a block by radix sort, and lists the edges of a window.
#include "image/filter/sorted_block.hpp"

#include <algorithm>
#include <numeric>

#include "image/io/samples.hpp"

namespace axmed {
namespace {

using Item = SortedBlock::Item;
constexpr int place_bits = SortedBlock::place_bits;
constexpr Item place_mask = SortedBlock::place_mask;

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

}  // namespace

bool has_missing(const FilterTask& task, const Block& block) {
  const SampleType type = task.format.type;
  if (block.mask != nullptr && std::count(block.mask, block.mask + block.size, 0) < block.size) return true;
  if (!task.missing.has_no_data()) return is_real(type) && has_nan(type, block.in, block.size);
  return with_bits(type, [&]<class Bits>(Bits) {
    return std::ranges::any_of(std::span(reinterpret_cast<const Bits*>(block.in), block.size), task.missing);
  });
}

void SortedBlock::sort(const FilterTask& task, const Block& block, bool any_missing, const Buffers& buffers) {
  items_.resize(block.size);
  spare_.resize(block.size);
  numbers_ = block.size;
  if (any_missing) {
    numbers_ = with_bits(task.format.type, [&, test = task.missing]<class Bits>(Bits) {
      int numbers = 0;
      for (int i = 0, last = block.size - 1; i < block.size; ++i) {
        // Writing the place at both ends avoids a branch. A later place overwrites the copy that is not kept.
        items_[numbers] = items_[last] = i;
        const int missing = test(sample_at<Bits>(block.in, i)) || (block.mask != nullptr && block.mask[i] != 0) ? 1 : 0;
        numbers += 1 - missing;
        last -= missing;
      }
      return numbers;
    });
  } else {
    std::iota(items_.begin(), items_.end(), 0);
  }
  with_sample(task.format.type, [&]<class Sample>(Sample) {
    sort_items<Sample>(std::span(items_).first(numbers_), spare_.data(), block.in, buffers);
  });
}

std::array<Edges, 2> edges_of(const WindowLayout& layout, int pitch, const Buffers& buffers) {
  const Footprint& footprint = layout.footprint;
  const auto [width, height] = layout.window();
  std::array<Edges, 2> edges;
  for (int i = 0; i < footprint.size(); ++i) {
    if (i % (1 << 20) == 0) buffers.stop_if_asked();
    const int column = footprint.column_of(i);
    const int row = footprint.row_of(i);
    for (const int down : {0, 1}) {
      for (const int sign : {-1, 1}) {
        const int x = column + sign * (1 - down);
        const int y = row % height + sign * down;
        if (x < 0 || x == width || y < 0 || y == height || footprint.input_at(x, row + sign * down) < 0)
          (sign > 0 ? edges[down].front : edges[down].back).push_back(layout.row_of(i) * pitch + column);
      }
    }
  }
  return edges;
}

}  // namespace axmed
