/// Reads and writes BMP files. The reader accepts headers from OS/2's up to version 5 of Windows', with palettes,
/// run-length encoding (RLE) and bit fields.
///
/// No library is used, because the small BMP readers in Debian fill a truncated file with black, and ignore the file's
/// resolution and colour profile.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

#include "image/io/codecs.hpp"
#include "image/io/metadata.hpp"

namespace axmed {
namespace {

/// Sizes in bytes of the file header, and of three versions of the bitmap header that follows the file header.
constexpr std::size_t file_header = 14;
constexpr std::uint32_t core_header = 12, info_header = 40, fifth_header = 124;
/// Values of the header's compression field.
constexpr std::uint32_t plain = 0, runs_of_8 = 1, runs_of_4 = 2, bit_fields = 3, alpha_fields = 6;
/// Values of the header's colour space field: the letters "sRGB", "MBED" and "LINK".
constexpr std::uint32_t srgb = 0x73524742, embedded_profile = 0x4d424544, linked_profile = 0x4c494e4b;

/// Decodes one BMP file. The byte offsets of the header's fields count from the start of the file.
class BmpReader {
 public:
  explicit BmpReader(std::string_view bytes)
      : bytes_(bytes),
        header_(number(14, 4)),
        bits_(number(header_ == core_header ? 24 : 28, 2)),
        compression_(header_ < info_header ? plain : number(30, 4)),
        pixels_(number(10, 4)) {}

  Image read() {
    const bool core = header_ == core_header;
    if (!core && header_ < info_header) throw InputError("bad BMP data: the header is of no known size");
    const std::int64_t width = core ? number(18, 2) : static_cast<std::int32_t>(number(18, 4));
    const std::int64_t height = core ? std::int64_t{number(20, 2)} : static_cast<std::int32_t>(number(22, 4));
    from_top_ = height < 0;
    const bool runs = (compression_ == runs_of_8 && bits_ == 8) || (compression_ == runs_of_4 && bits_ == 4);
    const bool fields = (compression_ == bit_fields || compression_ == alpha_fields) && (bits_ == 16 || bits_ == 32);
    if (!runs && !fields && (compression_ != plain || (bits_ != 24 && (!std::has_single_bit(bits_) || bits_ > 32))))
      throw InputError(fmt::format("a BMP file with {} bits and compression {} cannot be read", bits_, compression_));
    image_ = image_of_size(std::max<std::int64_t>(width, 0), std::abs(height),
                           bits_ <= 8 ? read_palette() : read_masks(fields));

    // Each row in the file is padded to a multiple of 4 bytes.
    const std::size_t pitch = (std::size_t{bits_} * image_.width + 31) / 32 * 4;
    // Check that the file is long enough before allocating the image. With RLE, a run takes 2 bytes and gives at most
    // 255 pixels, so a file that codes every pixel has at least 1 byte for every 128 pixels.
    part(pixels_, runs ? std::size_t{1} * image_.width * image_.height / 128 : pitch * image_.height);
    image_.data.resize(image_.row_bytes() * image_.height);
    if (runs) read_runs();
    for (int y = 0; !runs && y < image_.height; ++y) {
      for (int x = 0; x < image_.width; ++x) put(x, y, packed(pixels_ + y * pitch, x));
    }
    if (!core) read_metadata();
    return std::move(image_);
  }

 private:
  /// Returns `size` bytes from offset `at`. Throws InputError if the file is too short.
  std::string_view part(std::size_t at, std::size_t size) const {  // NOLINT(*-nodiscard)
    if (at > bytes_.size() || size > bytes_.size() - at) throw InputError(cut_short);
    return bytes_.substr(at, size);
  }

  /// Reads a little-endian unsigned integer of `size` bytes at offset `at`.
  [[nodiscard]] std::uint32_t number(std::size_t at, std::size_t size) const {
    const std::string_view bytes = part(at, size);
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < size; ++i) value |= std::uint32_t{static_cast<unsigned char>(bytes[i])} << 8 * i;
    return value;
  }

  /// Returns pixel number `index` of the pixels that start at offset `at`. Where a byte holds several pixels, the first
  /// pixel is in the highest bits.
  [[nodiscard]] std::uint32_t packed(std::size_t at, std::size_t index) const {
    if (bits_ >= 8) return number(at + index * (bits_ / 8), bits_ / 8);
    return number(at + index * bits_ / 8, 1) >> (8 - bits_ - index * bits_ % 8) & ((1U << bits_) - 1);
  }

  /// Fills palette_ and returns the format of the decoded image: grey if every palette entry is grey, and otherwise
  /// RGB.
  PixelFormat read_palette() {
    const std::size_t entry = header_ == core_header ? 3 : 4;
    const std::size_t first = file_header + header_;
    const std::size_t stated = header_ == core_header ? 0 : number(46, 4);
    const std::size_t room = pixels_ > first ? (pixels_ - first) / entry : 0;
    palette_.resize(std::min({stated == 0 ? room : stated, room, std::size_t{1} << bits_}));
    for (std::size_t i = 0; i < palette_.size(); ++i) palette_[i] = number(first + i * entry, 3);
    const bool grey = std::ranges::all_of(palette_, [](std::uint32_t colour) { return colour % 0x010101 == 0; });
    return {SampleType::uint8, grey ? 1 : 3};
  }

  /// Sets masks_ for a file without a palette, and returns the format of the decoded image. `fields` says whether the
  /// file states the masks; otherwise the default masks for the bit depth apply.
  PixelFormat read_masks(bool fields) {
    if (bits_ == 16) masks_ = {0x7c00, 0x3e0, 0x1f};
    const std::size_t count = !fields ? 0 : header_ >= 56 || compression_ == alpha_fields ? 4 : 3;
    for (std::size_t c = 0; c < count; ++c) masks_[c] = number(file_header + info_header + 4 * c, 4);
    if (std::ranges::any_of(masks_, [](std::uint32_t mask) { return std::popcount(mask) > 8; }))
      throw InputError("a BMP file with more than 8 bits to a colour cannot be read");
    return {SampleType::uint8, masks_[3] != 0 ? 4 : 3, masks_[3] != 0};
  }

  /// Stores one pixel, with each channel scaled to 8 bits. `value` is a palette index or a packed colour, and `y`
  /// counts rows in the order of the file.
  void put(int x, int y, std::uint32_t value) {
    if (bits_ <= 8 && value >= palette_.size()) throw InputError("bad BMP data: a colour is not in the palette");
    if (bits_ <= 8) value = palette_[value];
    const std::size_t row = from_top_ ? y : image_.height - 1 - y;
    for (int c = 0; c < image_.format.channels; ++c) {
      const std::uint64_t mask = std::max(masks_[c], 1U);
      image_.data[(row * image_.width + x) * image_.format.channels + c] =
          static_cast<unsigned char>((std::uint64_t{value & masks_[c]} * 255 + mask / 2) / mask);
    }
  }

  /// Decodes RLE pixels. The data is a sequence of byte pairs (count, code):
  ///   count > 0              a run of `count` pixels, which repeats the one or two palette indices in `code`
  ///   count = 0, code = 0    the end of a row
  ///   count = 0, code = 1    the end of the image
  ///   count = 0, code = 2    a jump; the next two bytes are added to x and y
  ///   count = 0, code >= 3   `code` literal pixels follow, padded to an even number of bytes
  /// Pixels that the data skips get the palette's first colour.
  void read_runs() {
    for (int y = 0; y < image_.height; ++y) {
      for (int x = 0; x < image_.width; ++x) put(x, y, 0);
    }
    std::int64_t x = 0;
    for (std::size_t at = pixels_, y = 0; std::cmp_less(y, image_.height);) {
      const std::uint32_t count = number(at, 1);
      const std::uint32_t code = number(at + 1, 1);
      at += 2;
      if (count == 0 && code == 1) return;
      if (count == 0 && code < 3) {  // The end of a row, or a jump.
        x = code == 0 ? 0 : x + number(at, 1);
        y += code == 0 ? 1 : number(at + 1, 1);
        at += code;
        continue;
      }
      for (std::uint32_t i = 0; i < (count > 0 ? count : code); ++i, ++x) {
        const std::uint32_t value = count > 0 ? packed(at - 1, i % (8 / bits_)) : packed(at, i);
        if (x < image_.width) put(static_cast<int>(x), static_cast<int>(y), value);
      }
      if (count == 0) at += (code * bits_ + 15) / 16 * 2;
    }
  }

  void read_metadata() {
    Metadata& metadata = image_.metadata;
    set_resolution(metadata, {number(38, 4) / 100.0, number(42, 4) / 100.0, Resolution::Unit::centimetre});
    const std::uint32_t space = header_ >= 108 ? number(70, 4) : srgb;
    if (space == embedded_profile && header_ >= fifth_header)
      metadata.profile = part(file_header + number(126, 4), number(130, 4));
    if (space == linked_profile) leave_unread(metadata, "the link to a colour profile");
    if (space == 0 && number(110, 4) != 0) leave_unread(metadata, "the calibration of colours");
  }

  std::string_view bytes_;
  std::uint32_t header_;  ///< The size of the bitmap header in bytes, which identifies its version.
  std::uint32_t bits_;    ///< Bits per pixel.
  std::uint32_t compression_;
  std::size_t pixels_;     ///< The byte offset of the pixel data.
  bool from_top_ = false;  ///< Whether the file stores the top row first.
  /// The bits of a packed colour that hold red, green, blue and alpha.
  std::array<std::uint32_t, 4> masks_{0xff0000, 0xff00, 0xff};
  std::vector<std::uint32_t> palette_;
  Image image_;
};

}  // namespace

Image decode_bmp(std::string_view bytes) { return BmpReader(bytes).read(); }

/// Writes an uncompressed file, with the bottom row first. A grey image gets a palette of 256 greys. The version 5
/// header is used only for an image with alpha or a colour profile, and the profile follows the pixels.
std::string encode_bmp(const Image& image) {
  const std::size_t channels = image.format.channels;
  const std::string profile = profile_of(image);
  const std::size_t header = image.format.alpha || !profile.empty() ? fifth_header : info_header;
  const std::size_t colours = channels == 1 ? 256 : 0;
  const std::size_t pitch = (image.row_bytes() + 3) / 4 * 4;
  const std::size_t first = file_header + header + 4 * colours;
  const std::size_t end = first + pitch * image.height;
  const auto& resolution = image.metadata.resolution;
  const auto density = resolution && resolution->unit != Resolution::Unit::none ? per_metre(*resolution)
                                                                                : std::array<std::uint32_t, 2>{};
  std::string bytes = "BM";
  // Appends each number as 4 little-endian bytes.
  const auto put = [&](auto... numbers) {
    for (const std::size_t number : {static_cast<std::size_t>(numbers)...}) {
      for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(number >> shift);
    }
  };
  // The rest of the file header, then the first 40 bytes of the bitmap header. Two 16-bit fields, the number of planes
  // (1) and the bits per pixel, are written as one number.
  put(end + profile.size(), 0, first, header, image.width, image.height, 8 * channels << 16 | 1,
      image.format.alpha ? bit_fields : plain, end - first, density[0], density[1], colours, 0);
  if (header == fifth_header) {
    put(0xff0000, 0xff00, 0xff, image.format.alpha ? 0xff000000 : 0, profile.empty() ? srgb : embedded_profile);
    bytes.append(48, '\0');  // No calibration.
    put(4, profile.empty() ? 0 : end - file_header, profile.size(), 0);
  }
  for (std::size_t grey = 0; grey < colours; ++grey) put(grey * 0x010101);
  bytes.resize(end);
  for (int y = 0; y < image.height; ++y) {
    char* const row = &bytes[end - (y + 1) * pitch];
    std::copy_n(&image.data[y * image.row_bytes()], image.row_bytes(), row);
    // BMP stores blue first and red third.
    for (std::size_t at = 0; channels > 2 && at < image.row_bytes(); at += channels) std::swap(row[at], row[at + 2]);
  }
  return bytes + profile;
}

}  // namespace axmed
