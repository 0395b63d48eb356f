/// Compresses the pixels of a PNG file. libpng and zlib take several times as long for the same job.
#pragma once

#include <vector>

#include "axmed/image.hpp"

namespace axmed {

/// Returns the content of the IDAT chunks: the filtered rows, as one zlib stream. If `alpha` is false, any alpha
/// channel of the image is left out.
[[nodiscard]] std::vector<unsigned char> compressed_rows(const Image& image, bool alpha);

}  // namespace axmed
