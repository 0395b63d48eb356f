/// Reads PBM, PGM and PPM files, both plain (text) and raw (binary), and writes raw PGM and PPM files. PGM and PPM
/// samples keep their values and are not scaled to the full range. Two-byte samples have the high byte first in the
/// file.
#include <fmt/format.h>

#include <charconv>
#include <cstring>

#include "image/io/codecs.hpp"

namespace axmed {
namespace {

constexpr std::string_view spaces = " \t\r\n\v\f";

/// Decodes one file. A PBM file, in which 1 is black, becomes an 8-bit image with the values 0 and 255.
class PnmReader {
 public:
  explicit PnmReader(std::string_view bytes) : bytes_(bytes), kind_(bytes[1] - '0') {}

  Image read() {
    const bool bits = kind_ % 3 == 1;
    const std::uint64_t width = number("the width");
    const std::uint64_t height = number("the height");
    const std::uint64_t white = bits ? 255 : number("the maximum");
    if (white < 1 || white > 65535) fail(fmt::format("the maximum must be from 1 to 65535, not {}", white));
    Image image =
        image_of_size(width, height, {white > 255 ? SampleType::uint16 : SampleType::uint8, kind_ % 3 == 0 ? 3 : 1});
    image.white = white == 255 || white == 65535 ? 0 : static_cast<int>(white);

    const std::size_t samples = width * height * image.format.channels;
    const std::size_t size = image.format.sample_bytes();
    // The number of bytes that the pixels take: exact for a raw file, and a lower bound for a plain file.
    const std::size_t least = kind_ <= 3 ? samples : bits ? (width + 7) / 8 * height : samples * size;
    if (at_ >= bytes_.size() || bytes_.size() - at_ - 1 < least) throw InputError(cut_short);
    if (spaces.find(bytes_[at_]) == std::string_view::npos) fail("expected white space after the header");
    // One white space character ends the header. A header written on Windows ends in CR LF instead, which is accepted
    // if exactly `least` bytes follow.
    if (bytes_.substr(at_, 2) == "\r\n" && bytes_.size() - at_ - 2 == least) ++at_;
    const auto* const raw = reinterpret_cast<const unsigned char*>(bytes_.data()) + at_ + 1;
    if (kind_ > 3) at_ += 1 + least;

    reserve_for(image, bytes_.size());
    // Raw 8-bit samples with the full range need no check or conversion, so they bypass the loop below.
    if (kind_ > 4 && white == 255) image.data.assign(raw, raw + samples);
    const std::size_t copied = image.data.size();
    image.data.resize(samples * size);
    for (std::size_t i = copied; i < samples; ++i) {
      std::uint64_t value = 0;
      if (kind_ == 1) value = plain_bit() ? 0 : 255;
      if (kind_ == 2 || kind_ == 3) value = number("a sample");
      if (kind_ == 4)
        value = (raw[i / width * ((width + 7) / 8) + i % width / 8] << (i % width % 8) & 0x80) != 0 ? 0 : 255;
      if (kind_ > 4) value = size == 1 ? raw[i] : raw[2 * i] << 8 | raw[2 * i + 1];
      if (value > white)
        throw InputError(fmt::format("sample {} is {}, which is above the maximum of {}", i, value, white));
      const auto sample = static_cast<std::uint16_t>(value);
      if (size == 1) image.data[i] = static_cast<unsigned char>(value);
      if (size == 2) std::memcpy(&image.data[2 * i], &sample, 2);
    }
    skip();
    if (at_ < bytes_.size()) fail("more data follows the image; if the file holds several images, split it");
    return image;
  }

 private:
  [[noreturn]] void fail(std::string_view message) const { throw InputError(fmt::format("byte {}: {}", at_, message)); }

  /// Skips white space and comments.
  void skip() {
    while (true) {
      at_ = std::min(bytes_.find_first_not_of(spaces, at_), bytes_.size());
      if (at_ == bytes_.size() || bytes_[at_] != '#') return;
      at_ = bytes_.find_first_of("\r\n", at_);
    }
  }

  /// Reads the next decimal number. `what` names the number in the error message.
  std::uint64_t number(std::string_view what) {
    skip();
    if (at_ == bytes_.size()) throw InputError(cut_short);
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(bytes_.data() + at_, bytes_.data() + bytes_.size(), value);
    if (error != std::errc()) fail(fmt::format("expected {}", what));
    at_ = end - bytes_.data();
    return value;
  }

  bool plain_bit() {
    skip();
    if (at_ == bytes_.size()) throw InputError(cut_short);
    if (bytes_[at_] != '0' && bytes_[at_] != '1') fail("expected 0 or 1");
    return bytes_[at_++] == '1';
  }

  std::string_view bytes_;
  int kind_;            ///< The digit after "P": 1, 2 and 3 are plain PBM, PGM and PPM; 4, 5 and 6 are their raw forms.
  std::size_t at_ = 2;  ///< The offset of the next byte to read.
};

}  // namespace

Image decode_pnm(std::string_view bytes) { return PnmReader(bytes).read(); }

std::string encode_pnm(const Image& image) {
  const bool deep = image.format.type == SampleType::uint16;
  std::string bytes = fmt::format("P{}\n{} {}\n{}\n", image.format.channels == 1 ? 5 : 6, image.width, image.height,
                                  image.white != 0 ? image.white
                                  : deep           ? 65535
                                                   : 255);
  if (!deep) return bytes.append(reinterpret_cast<const char*>(image.data.data()), image.data.size());
  bytes.reserve(bytes.size() + image.data.size());
  for (std::size_t i = 0; i < image.data.size(); i += 2) {
    std::uint16_t sample = 0;
    std::memcpy(&sample, &image.data[i], 2);
    bytes += static_cast<char>(sample >> 8);
    bytes += static_cast<char>(sample & 255);
  }
  return bytes;
}

}  // namespace axmed
