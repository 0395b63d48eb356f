/// Finds the outline of a window, and the size of block at which pivots.cpp is fastest for that window.
#include "image/filter/outline.hpp"

#include <algorithm>

namespace axmed {
namespace {

/// Returns, for each interleaved row of the window, how many columns the row reaches to either side of the window's
/// middle. Returns nothing unless every row is one run of places around the middle.
std::optional<std::vector<int>> reaches_of(const WindowLayout& layout) {
  const auto [width, rows] = layout.footprint.window();
  std::vector<int> reaches(rows);
  std::vector<int> counts(rows);
  for (int i = 0; i < layout.footprint.size(); ++i) {
    const int column = layout.footprint.column_of(i);
    const int row = layout.row_of(i);
    reaches[row] = std::max({reaches[row], column - width / 2 + 1, (width - 1) / 2 - column + 1});
    ++counts[row];
  }
  const auto is_run = [width = width](int reach, int count) { return count == std::max(2 * reach - width % 2, 0); };
  return std::ranges::equal(reaches, counts, is_run) ? std::optional(reaches) : std::nullopt;
}

}  // namespace

std::optional<Outline> outline_of(const WindowLayout& layout) {
  const auto [width, rows] = layout.footprint.window();
  // A larger block spends less of its time on sorting its margin, but has more buckets to scan.
  // These sizes were the fastest on photographs, for discs of radius 12 to 48. The width is a whole number of vectors.
  const Window block{std::min((width / 2 + 56) / 16 * 16, Outline::largest_block + 1 - width),
                     std::min(48 + layout.window().height, (Outline::largest_block - rows) / layout.planes + 1)};
  // ranks.cpp is faster if the margin is most of the block, or if the window is so thin that its edges are very short.
  constexpr int shortest_side = 16;
  constexpr int thinnest = 5;
  if (std::min(block.width, block.height) < shortest_side || layout.footprint.size() > INT16_MAX ||
      std::min(width, rows) < thinnest)
    return std::nullopt;
  const std::optional<std::vector<int>> reaches = reaches_of(layout);
  if (!reaches || !std::equal(reaches->begin(), reaches->end(), reaches->rbegin())) return std::nullopt;

  int last_row = rows / 2;
  while (last_row + 1 < rows && (*reaches)[last_row + 1] == (*reaches)[last_row]) ++last_row;
  Outline outline{.first_column = (width - 1) / 2,
                  .last_column = width / 2,
                  .first_row = rows - 1 - last_row,
                  .last_row = last_row,
                  .block = block};
  const auto reach = [&](int row) { return row < std::ssize(*reaches) ? (*reaches)[row] : 0; };
  for (int row = last_row; row < rows; row += Outline::rows_in_table) {
    const int earlier = row == last_row ? 0 : reach(row);  // The sum of the earlier tables' last entries.
    Outline::Table& table = outline.tables.at(outline.used_tables++);
    for (int i = 0; i <= Outline::rows_in_table; ++i) table[i] = static_cast<std::uint8_t>(reach(row + i) - earlier);
  }
  return outline;
}

}  // namespace axmed
