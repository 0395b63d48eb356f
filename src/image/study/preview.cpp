/// Lays out the preview, and letters it in a font of 3 by 5 dots.
#include "image/study/preview.hpp"

#include <algorithm>

namespace axmed {
namespace {

// All lengths are in pixels of the preview.
constexpr int zoom = 4;  ///< The side of one pixel of a crop.
constexpr int dot = 3;   ///< The side of one dot of a letter.
constexpr int gap = 8;   ///< Between crops, and around text.
constexpr int line_height = 5 * dot + gap;
constexpr int least_column = 56 * dot;  ///< Room for the longest heading.
/// The page is grey, so that a white crop has an edge.
constexpr unsigned char paper = 224;

/// The letters from A to Z. Each octal digit is a row of three dots, from the top.
constexpr std::array letters{025755, 065656, 034443, 065556, 074647, 074644, 034553, 055755, 072227,
                             011152, 055655, 044447, 057755, 065555, 025552, 065644, 025563, 065655,
                             034216, 072222, 055557, 055552, 055775, 055255, 055222, 071247};

void fill_square(Image& page, int left, int top, int side, unsigned char grey) {
  for (int y = top; y < top + side && left + side <= page.width; ++y)
    std::fill_n(&page.data[std::size_t{1} * y * page.width + left], side, grey);
}

/// Writes the lower-case letters of `text` as black capitals. Any other character leaves a space.
void letter(Image& page, int left, int top, std::string_view text) {
  for (const char c : text) {
    for (int i = 0; c >= 'a' && c <= 'z' && i < 15; ++i) {
      if ((letters[c - 'a'] >> (14 - i) & 1) != 0) fill_square(page, left + i % 3 * dot, top + i / 3 * dot, dot, 0);
    }
    left += 4 * dot;
  }
}

}  // namespace

Image preview_of(const std::vector<Comparison>& rows) {
  constexpr std::array headings{"clean", "noisy", "exact median", "this filter"};
  int column = least_column;
  int height = gap + line_height;
  for (const Comparison& row : rows) {
    column = std::max(column, zoom * row.crops[0].width + gap);
    height += line_height + zoom * row.crops[0].height + gap;
  }
  Image page{gap + 4 * column, height};
  page.data.assign(std::size_t{1} * page.width * page.height, paper);
  for (int i = 0; i < 4; ++i) letter(page, gap + i * column, gap, headings[i]);
  int top = gap + line_height;
  for (const auto& [caption, crops] : rows) {
    letter(page, gap, top, caption);
    top += line_height;
    for (int i = 0; i < 4; ++i) {
      const Image grey = crop(crops[i], 0, 0, crops[i].width, crops[i].height);
      for (int k = 0; k < grey.width * grey.height; ++k)
        fill_square(page, gap + i * column + k % grey.width * zoom, top + k / grey.width * zoom, zoom, grey.data[k]);
    }
    top += zoom * crops[0].height + gap;
  }
  return page;
}

}  // namespace axmed
