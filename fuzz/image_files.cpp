/// Our PNM reader, and our use of libpng, libjpeg and libtiff.
#include <cstdint>

#include "image/io/codecs.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace axmed;
  Image image;
  try {
    image = decode_image({reinterpret_cast<const char*>(data), size}, "fuzz",
                         size % 5 == 0 ? std::optional(2) : std::nullopt);
  } catch (const Error&) {
    return 0;
  }
  check_image(image);  // Throws, and so stops the run, if a reader gave back something unsound.
  return 0;
}
