/// A PNG file as its chunks, and the frames of an animated one, of which libpng knows nothing.
#pragma once

#include <string_view>
#include <vector>

#include "axmed/image.hpp"

namespace axmed {

struct PngChunk {
  std::string_view type;
  std::string_view data;
  std::string_view whole;  ///< With its length and checksum.
};

/// Up to IEND. Throws InputError if the file ends before that.
[[nodiscard]] std::vector<PngChunk> png_chunks(std::string_view bytes);

/// The picture that a viewer without animation shows is the first.
[[nodiscard]] int png_pages(const std::vector<PngChunk>& chunks);

/// A later page: its frame, drawn over those before it. `first` is the first page.
[[nodiscard]] Image png_page(const std::vector<PngChunk>& chunks, Image first, int page);

}  // namespace axmed
