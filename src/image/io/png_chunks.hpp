/// Access to the chunks of a PNG file, and to the frames of an animated PNG (APNG), which libpng does not support.
#pragma once

#include <string_view>
#include <vector>

#include "axmed/image.hpp"

namespace axmed {

/// One chunk, as views into the file's bytes.
struct PngChunk {
  std::string_view type;
  std::string_view data;
  std::string_view whole;  ///< The entire chunk: length, type, data and CRC.
};

/// Returns the chunks up to and including IEND. Throws InputError if the file ends before IEND.
[[nodiscard]] std::vector<PngChunk> png_chunks(std::string_view bytes);

/// Returns the number of pages. Page 1 is the default image, which a viewer without animation shows. Each frame of the
/// animation, other than the default image, is a further page.
[[nodiscard]] int png_pages(const std::vector<PngChunk>& chunks);

/// Renders a page after page 1, by drawing the page's frame over the earlier frames. `first` is the decoded page 1,
/// which gives the result its size, format and metadata.
[[nodiscard]] Image png_page(const std::vector<PngChunk>& chunks, Image first, int page);

}  // namespace axmed
