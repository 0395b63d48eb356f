/// A PNG file's compressed pixels. libpng and zlib take several times as long to make them.
#pragma once

#include <vector>

#include "axmed/image.hpp"

namespace axmed {

/// The content of the IDAT chunks. Without `alpha`, the image's last channel is left out if it is alpha.
[[nodiscard]] std::vector<unsigned char> compressed_rows(const Image& image, bool alpha);

}  // namespace axmed
