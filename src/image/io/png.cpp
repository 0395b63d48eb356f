/// Reads and writes PNG files through libpng. libpng's error handler must not return, so our handler throws. Animation
/// is handled in png_chunks.cpp, and the pixels are compressed for writing in png_rows.cpp.
#include <png.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "image/io/codecs.hpp"
#include "image/io/metadata.hpp"
#include "image/io/pixels.hpp"
#include "image/io/png_chunks.hpp"
#include "image/io/png_rows.hpp"
#include "support/large.hpp"

namespace axmed {
namespace {

[[noreturn]] void on_error(png_structp /*png*/, png_const_charp message) {
  throw InputError(std::string("bad PNG data: ") + message);
}
void on_warning(png_structp /*png*/, png_const_charp /*message*/) {}

/// Owns libpng's state for reading or writing one file.
struct Png {
  explicit Png(bool for_reading)
      : reading(for_reading),
        png((reading ? png_create_read_struct : png_create_write_struct)(PNG_LIBPNG_VER_STRING, nullptr, on_error,
                                                                         on_warning)),
        info(png_create_info_struct(png)) {
    if (info == nullptr) throw std::bad_alloc();
    // Lift libpng's size limit, because image_of_size() has a limit with a better error message.
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    // A colour profile is only copied, so libpng need not compare it with the known sRGB profiles.
    png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
  }
  ~Png() { reading ? png_destroy_read_struct(&png, &info, nullptr) : png_destroy_write_struct(&png, &info); }
  Png(const Png&) = delete;
  Png& operator=(const Png&) = delete;

  bool reading;
  png_structp png;
  png_infop info;
};

/// Reads the colour key, the one colour that is transparent, from the tRNS chunk. A palette image also counts as keyed
/// if exactly one entry is fully transparent, all other entries are opaque, and no other entry has the same colour.
void read_key(const Png& file, Metadata& metadata) {
  png_bytep alphas = nullptr;
  int count = 0;
  png_color_16p colour = nullptr;
  if (png_get_tRNS(file.png, file.info, &alphas, &count, &colour) == 0) return;
  const int type = png_get_color_type(file.png, file.info);
  if (type == PNG_COLOR_TYPE_PALETTE) {
    png_colorp palette = nullptr;
    int size = 0;
    png_get_PLTE(file.png, file.info, &palette, &size);
    const std::ptrdiff_t clear = std::find(alphas, alphas + count, 0) - alphas;
    if (clear >= std::min(count, size) || std::count(alphas, alphas + count, 255) != count - 1) return;
    const auto same = [&](const png_color& other) { return std::memcmp(&other, &palette[clear], sizeof(other)) == 0; };
    if (std::count_if(palette, palette + size, same) > 1) return;
    metadata.key = {palette[clear].red, palette[clear].green, palette[clear].blue};
  } else {
    // Grey samples of fewer than 8 bits are expanded to 8 bits, so a grey key is scaled in the same way.
    const int most = (1 << png_get_bit_depth(file.png, file.info)) - 1;
    metadata.key = type == PNG_COLOR_TYPE_GRAY
                       ? std::array{(colour->gray & most) * std::max(255 / most, 1), 0, 0}
                       : std::array{colour->red & most, colour->green & most, colour->blue & most};
  }
  metadata.alpha = Alpha::keyed;
}

/// Copies one chunk's information into `metadata`. Returns false if the information is lost, either because this type
/// of chunk is not supported or because libpng skipped the chunk as damaged. Chunks that describe the pixels or the
/// animation are read elsewhere, and return true.
bool read_chunk(const Png& file, const PngChunk& chunk, Metadata& metadata) {
  if (chunk.type == "iCCP") {
    png_charp name = nullptr;
    int method = 0;
    png_bytep profile = nullptr;
    png_uint_32 size = 0;
    if (png_get_iCCP(file.png, file.info, &name, &method, &profile, &size) == 0) return false;
    metadata.profile.assign(profile, profile + size);
  } else if (double gamma = 0; chunk.type == "gAMA" && png_get_gAMA(file.png, file.info, &gamma) != 0) {
    metadata.gamma = gamma;
  } else if (int intent = 0; chunk.type == "sRGB" && png_get_sRGB(file.png, file.info, &intent) != 0) {
    metadata.srgb_intent = intent;
  } else if (std::array<double, 8> c{};
             chunk.type == "cHRM" &&
             png_get_cHRM(file.png, file.info, c.data(), &c[1], &c[2], &c[3], &c[4], &c[5], &c[6], &c[7]) != 0) {
    metadata.chromaticities = c;
  } else if (chunk.type == "pHYs") {
    png_uint_32 x = 0;
    png_uint_32 y = 0;
    int unit = 0;
    if (png_get_pHYs(file.png, file.info, &x, &y, &unit) == 0) return false;
    set_resolution(metadata, unit == PNG_RESOLUTION_METER
                                 ? Resolution{x / 100.0, y / 100.0, Resolution::Unit::centimetre}
                                 : Resolution{1.0 * x, 1.0 * y});
  } else if (chunk.type == "eXIf") {
    read_exif(chunk.data, metadata);
  } else {
    constexpr std::array<std::string_view, 8> pixels{"IHDR", "PLTE", "tRNS", "IDAT", "IEND", "acTL", "fcTL", "fdAT"};
    return std::ranges::count(pixels, chunk.type) > 0;
  }
  return true;
}

/// Gives libpng the header, resolution and colour information to write, except for the ICC profile. If `keyed` is true,
/// transparency is written as a colour key, and the file has no alpha channel.
void describe(const Png& file, const Image& image, bool keyed) {
  const Metadata& metadata = image.metadata;
  const int colour = (image.format.channels > 2 ? PNG_COLOR_MASK_COLOR : 0) |
                     (image.format.alpha && !keyed ? PNG_COLOR_MASK_ALPHA : 0);
  png_set_IHDR(file.png, file.info, image.width, image.height, 8 * static_cast<int>(image.format.sample_bytes()),
               colour, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  if (keyed) {
    const auto key = [&](int c) { return static_cast<png_uint_16>(metadata.key.at(c)); };
    png_color_16 transparent{0, key(0), key(1), key(2), key(0)};
    png_set_tRNS(file.png, file.info, nullptr, 0, &transparent);
  }
  if (const auto& resolution = metadata.resolution) {
    const auto [x, y] = per_metre(*resolution);
    const bool metres = resolution->unit != Resolution::Unit::none;
    png_set_pHYs(file.png, file.info, x, y, metres ? PNG_RESOLUTION_METER : PNG_RESOLUTION_UNKNOWN);
  }
  png_set_benign_errors(file.png, 1);
  if (metadata.gamma) png_set_gAMA(file.png, file.info, *metadata.gamma);
  if (const auto& given = metadata.chromaticities) {
    const auto& c = *given;
    png_set_cHRM(file.png, file.info, c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]);
  }
  if (metadata.srgb_intent && metadata.profile.empty()) png_set_sRGB(file.png, file.info, *metadata.srgb_intent);
}

/// Gives libpng an ICC profile to write, and returns whether libpng accepted the profile.
bool add_profile(const Png& file, const std::string& profile) {
  png_set_iCCP(file.png, file.info, "ICC profile", PNG_COMPRESSION_TYPE_BASE,
               reinterpret_cast<png_const_bytep>(profile.data()), static_cast<png_uint_32>(profile.size()));
  return png_get_valid(file.png, file.info, PNG_INFO_iCCP) != 0;
}

}  // namespace

Image decode_png(std::string_view bytes, std::optional<int> page) {
  const std::vector<PngChunk> chunks = png_chunks(bytes);
  const Png file(true);
  std::string_view rest = bytes;
  png_set_read_fn(file.png, &rest, [](png_structp png, png_bytep to, std::size_t count) {
    auto& from = *static_cast<std::string_view*>(png_get_io_ptr(png));
    if (count > from.size()) throw InputError(cut_short);
    std::memcpy(to, from.data(), count);
    from.remove_prefix(count);
  });
  // Text is not kept, so libpng can skip the text chunks that may be compressed.
  png_set_keep_unknown_chunks(file.png, PNG_HANDLE_CHUNK_NEVER, reinterpret_cast<png_const_bytep>("zTXt\0iTXt"), 2);
  png_read_info(file.png, file.info);
  check_page(page, png_pages(chunks));
  Image image = image_of_size(png_get_image_width(file.png, file.info), png_get_image_height(file.png, file.info), {});
  // Reject a truncated file before allocating the image. Deflate compresses by a factor of at most 1032.
  constexpr std::size_t best_deflate_ratio = 1032;
  if (png_get_rowbytes(file.png, file.info) * image.height / best_deflate_ratio > bytes.size())
    throw InputError(cut_short);
  read_key(file, image.metadata);
  for (const PngChunk& chunk : chunks) {
    if (read_chunk(file, chunk, image.metadata)) continue;
    leave_unread(image.metadata, chunk.type.ends_with("Xt") ? "text"
                                 : chunk.type == "iCCP"     ? "a damaged colour profile"
                                                            : "the chunk " + std::string(chunk.type));
  }

  png_set_expand(file.png);
  if (std::endian::native == std::endian::little) png_set_swap(file.png);
  const int passes = png_set_interlace_handling(file.png);
  png_read_update_info(file.png, file.info);
  const int channels = png_get_channels(file.png, file.info);
  image.format = {png_get_bit_depth(file.png, file.info) == 16 ? SampleType::uint16 : SampleType::uint8, channels,
                  channels % 2 == 0};
  reserve_for(image, bytes.size());
  for (int pass = 0; pass < passes; ++pass) {
    for (int y = 0; y < image.height; ++y) {
      if (pass == 0) image.data.resize((y + 1) * image.row_bytes());
      png_read_row(file.png, &image.data[y * image.row_bytes()], nullptr);
    }
  }
  png_read_end(file.png, nullptr);
  if (page > 1) return png_page(chunks, std::move(image), page.value_or(1));
  return image;
}

bool png_takes_profile(const Image& image) {
  // The profile's header has its length at byte 0, and its colour space at byte 16. Both are checked here, because
  // newer versions of libpng do not check them.
  constexpr std::size_t least_bytes = 132;
  const std::string& profile = image.metadata.profile;
  if (profile.size() < least_bytes ||
      png_get_uint_32(reinterpret_cast<png_const_bytep>(profile.data())) != profile.size() ||
      profile.substr(16, 4) != (image.format.channels > 2 ? "RGB " : "GRAY"))
    return false;
  const Png file(false);
  describe(file, image, false);
  return add_profile(file, image.metadata.profile);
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
  const auto add_chunk = [&](const char* type, const void* data, std::size_t size) {
    png_write_chunk(file.png, reinterpret_cast<png_const_bytep>(type), static_cast<png_const_bytep>(data), size);
  };
  // Write a colour key only if the key reproduces the alpha channel exactly.
  const bool keyed =
      image.format.alpha && image.metadata.alpha == Alpha::keyed && with_alpha_from_key(image).data == image.data;
  describe(file, image, keyed);
  if (!image.metadata.profile.empty() && png_takes_profile(image)) add_profile(file, image.metadata.profile);
  png_write_info(file.png, file.info);
  if (const std::string exif = exif_block(image.metadata); !exif.empty()) add_chunk("eXIf", exif.data(), exif.size());

  const std::vector<unsigned char> rows = compressed_rows(image, !keyed);
  constexpr std::size_t longest_chunk = 1 << 20;
  reserve_large(bytes, bytes.size() + rows.size() + rows.size() / 1000 + 100);
  for (std::size_t at = 0; at < rows.size(); at += longest_chunk)
    add_chunk("IDAT", &rows[at], std::min(longest_chunk, rows.size() - at));
  add_chunk("IEND", nullptr, 0);
  return bytes;
}

}  // namespace axmed
