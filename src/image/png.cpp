/// PNG, through libpng. Its error handler must not return, so ours throws.
#include <png.h>

#include <bit>
#include <cstring>

#include "image/codecs.hpp"

namespace axmed {
namespace {

[[noreturn]] void on_error(png_structp /*png*/, png_const_charp message) {
  throw InputError(std::string("bad PNG data: ") + message);
}
void on_warning(png_structp /*png*/, png_const_charp /*message*/) {}

struct Png {
  explicit Png(bool for_reading)
      : reading(for_reading),
        png((reading ? png_create_read_struct : png_create_write_struct)(PNG_LIBPNG_VER_STRING, nullptr, on_error,
                                                                         on_warning)),
        info(png_create_info_struct(png)) {
    if (info == nullptr) throw std::bad_alloc();
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // Our own limit gives the better message.
  }
  ~Png() { reading ? png_destroy_read_struct(&png, &info, nullptr) : png_destroy_write_struct(&png, &info); }
  Png(const Png&) = delete;
  Png& operator=(const Png&) = delete;

  bool reading;
  png_structp png;
  png_infop info;
};

constexpr bool swaps_bytes = std::endian::native == std::endian::little;

}  // namespace

Image decode_png(std::string_view bytes) {
  const Png file(true);
  std::string_view rest = bytes;
  png_set_read_fn(file.png, &rest, [](png_structp png, png_bytep to, std::size_t count) {
    auto& from = *static_cast<std::string_view*>(png_get_io_ptr(png));
    if (count > from.size()) throw InputError(cut_short);
    std::memcpy(to, from.data(), count);
    from.remove_prefix(count);
  });
  png_set_keep_unknown_chunks(file.png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);  // Only the pixels are wanted.
  png_read_info(file.png, file.info);
  Image image = image_of_size(png_get_image_width(file.png, file.info), png_get_image_height(file.png, file.info), {});
  constexpr std::size_t best_deflate_ratio = 1032;
  if (png_get_rowbytes(file.png, file.info) * image.height / best_deflate_ratio > bytes.size() ||
      bytes.rfind("IEND") == std::string_view::npos) {
    throw InputError(cut_short);
  }
  png_set_expand(file.png);
  if (swaps_bytes) png_set_swap(file.png);
  const int passes = png_set_interlace_handling(file.png);
  png_read_update_info(file.png, file.info);
  const int channels = png_get_channels(file.png, file.info);
  image.format = {png_get_bit_depth(file.png, file.info) == 16 ? SampleType::uint16 : SampleType::uint8, channels,
                  channels % 2 == 0};

  for (int pass = 0; pass < passes; ++pass) {
    for (int y = 0; y < image.height; ++y) {
      if (pass == 0) image.data.resize((y + 1) * image.row_bytes());
      png_read_row(file.png, &image.data[y * image.row_bytes()], nullptr);
    }
  }
  png_read_end(file.png, nullptr);
  return image;
}

std::string encode_png(const Image& image) {
  const Png file(false);
  std::string bytes;
  png_set_write_fn(
      file.png, &bytes,
      [](png_structp png, png_bytep from, std::size_t count) {
        static_cast<std::string*>(png_get_io_ptr(png))->append(reinterpret_cast<const char*>(from), count);
      },
      [](png_structp /*png*/) {});
  const int colour =
      (image.format.channels > 2 ? PNG_COLOR_MASK_COLOR : 0) | (image.format.alpha ? PNG_COLOR_MASK_ALPHA : 0);
  png_set_IHDR(file.png, file.info, image.width, image.height, 8 * static_cast<int>(image.format.sample_bytes()),
               colour, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_compression_level(file.png, 3);
  png_write_info(file.png, file.info);
  if (swaps_bytes) png_set_swap(file.png);
  for (int y = 0; y < image.height; ++y) png_write_row(file.png, &image.data[y * image.row_bytes()]);
  png_write_end(file.png, nullptr);
  return bytes;
}

}  // namespace axmed
