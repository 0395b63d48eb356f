/// BMP, from OS/2's header to Windows' fifth: palettes, run lengths and bit fields. Debian's small readers fill a file
/// that is cut short with black, and know nothing of its resolution or profile.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

#include "image/io/codecs.hpp"
#include "image/io/metadata.hpp"

namespace axmed {
namespace {

constexpr std::size_t file_header = 14;
constexpr std::uint32_t core_header = 12, info_header = 40, fifth_header = 124;
constexpr std::uint32_t plain = 0, runs_of_8 = 1, runs_of_4 = 2, bit_fields = 3, alpha_fields = 6;
constexpr std::uint32_t srgb = 0x73524742, embedded_profile = 0x4d424544, linked_profile = 0x4c494e4b;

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

    const std::size_t pitch = (std::size_t{bits_} * image_.width + 31) / 32 * 4;
    // Two bytes of a run give at most 255 pixels.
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
  std::string_view part(std::size_t at, std::size_t size) const {  // NOLINT(*-nodiscard)
    if (at > bytes_.size() || size > bytes_.size() - at) throw InputError(cut_short);
    return bytes_.substr(at, size);
  }

  [[nodiscard]] std::uint32_t number(std::size_t at, std::size_t size) const {
    const std::string_view bytes = part(at, size);
    std::uint32_t value = 0;
    for (std::size_t i = 0; i < size; ++i) value |= std::uint32_t{static_cast<unsigned char>(bytes[i])} << 8 * i;
    return value;
  }

  [[nodiscard]] std::uint32_t packed(std::size_t at, std::size_t index) const {
    if (bits_ >= 8) return number(at + index * (bits_ / 8), bits_ / 8);
    return number(at + index * bits_ / 8, 1) >> (8 - bits_ - index * bits_ % 8) & ((1U << bits_) - 1);
  }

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

  PixelFormat read_masks(bool fields) {
    if (bits_ == 16) masks_ = {0x7c00, 0x3e0, 0x1f};
    const std::size_t count = !fields ? 0 : header_ >= 56 || compression_ == alpha_fields ? 4 : 3;
    for (std::size_t c = 0; c < count; ++c) masks_[c] = number(file_header + info_header + 4 * c, 4);
    if (std::ranges::any_of(masks_, [](std::uint32_t mask) { return std::popcount(mask) > 8; }))
      throw InputError("a BMP file with more than 8 bits to a colour cannot be read");
    return {SampleType::uint8, masks_[3] != 0 ? 4 : 3, masks_[3] != 0};
  }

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

  /// Pixels that the runs pass over have the palette's first colour.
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
  std::uint32_t header_;
  std::uint32_t bits_;
  std::uint32_t compression_;
  std::size_t pixels_;  ///< Where they begin.
  bool from_top_ = false;
  std::array<std::uint32_t, 4> masks_{0xff0000, 0xff00, 0xff};
  std::vector<std::uint32_t> palette_;
  Image image_;
};

}  // namespace

Image decode_bmp(std::string_view bytes) { return BmpReader(bytes).read(); }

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
  const auto put = [&](auto... numbers) {
    for (const std::size_t number : {static_cast<std::size_t>(numbers)...}) {
      for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(number >> shift);
    }
  };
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
    for (std::size_t at = 0; channels > 2 && at < image.row_bytes(); at += channels) std::swap(row[at], row[at + 2]);
  }
  return bytes + profile;
}

}  // namespace axmed
