/// Describes a window's shape so that pivots.cpp can test many samples at once for lying within the window.
#pragma once

#include "image/filter/task.hpp"

namespace axmed {

/// The outline of a window that is symmetric from left to right and from top to bottom, and whose rows have no gaps
/// inside them. Rows are interleaved rows; see WindowLayout.
///
/// Let `across` be a sample's distance from the nearer of the columns `first_column` to `last_column`, and `down` its
/// distance from the nearer of the rows `first_row` to `last_row`. The sample is in the window if across < reach(down).
struct Outline {
  /// The longest side of a block, including its margin. Coordinates then fit in a byte, with one value to spare.
  static constexpr int largest_block = 255;
  /// A vector instruction looks bytes up in a table of 16. So reach(down) is a sum, modulo 256, to which table i gives
  /// its entry number clamp(down - 15 i, 0, 15).
  static constexpr int rows_in_table = 15;
  static constexpr int most_tables = 8;
  using Table = std::array<std::uint8_t, rows_in_table + 1>;

  int first_column = 0;  ///< The one or two middle columns.
  int last_column = 0;
  int first_row = 0;  ///< The middle rows, as far as they are equally wide.
  int last_row = 0;
  std::array<Table, most_tables> tables{};
  int used_tables = 0;  ///< The further tables are all zeros.
  Window block;         ///< The best size of a block, in outputs.
};

/// Returns nothing if the window has no such outline, or if its size suits ranks.cpp better.
[[nodiscard]] std::optional<Outline> outline_of(const WindowLayout& layout);

}  // namespace axmed
