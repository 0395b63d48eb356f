/// TIFF, through libtiff: strips or tiles, interleaved or in planes.
#include <fmt/core.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>

#include "image/codecs.hpp"

namespace axmed {
namespace {

/// A TIFF file in memory, with a handler of its own for errors, so that nothing global changes.
class Tiff {
 public:
  /// Without bytes, it is for writing.
  explicit Tiff(std::string_view bytes = {}) : view_(bytes) {
    TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, this);
    TIFFOpenOptionsSetWarningHandlerExtR(
        options, [](TIFF*, void*, const char*, const char*, va_list) { return 1; }, nullptr);
    if (!bytes.empty()) TIFFOpenOptionsSetMaxSingleMemAlloc(options, tmsize_t{1} << 30);
    handle_ = TIFFClientOpenExt(
        "image", bytes.empty() ? "w" : "rm", this, read, write, seek, [](thandle_t) { return 0; },
        [](thandle_t file) -> toff_t { return self(file).view_.size(); }, nullptr, nullptr, options);
    TIFFOpenOptionsFree(options);
    require(handle_ != nullptr);
  }
  ~Tiff() { TIFFClose(handle_); }
  Tiff(const Tiff&) = delete;
  Tiff& operator=(const Tiff&) = delete;

  [[nodiscard]] TIFF* get() const { return handle_; }
  [[nodiscard]] std::string_view bytes() const { return view_; }
  void require(bool success) const {
    if (!success) throw InputError("bad or incomplete TIFF data" + (error_.empty() ? "" : ": " + error_));
  }

  template <class Value>
  [[nodiscard]] Value field(ttag_t tag, Value otherwise = 0) const {
    TIFFGetFieldDefaulted(handle_, tag, &otherwise);
    return otherwise;
  }

 private:
  static Tiff& self(void* file) { return *static_cast<Tiff*>(file); }

  static int on_error(TIFF* /*tiff*/, void* file, const char* /*module*/, const char* format, va_list arguments) {
    std::array<char, 200> message{};
    if (std::vsnprintf(message.data(), message.size(), format, arguments) > 0) self(file).error_ = message.data();
    return 1;
  }
  static tmsize_t read(thandle_t file, void* to, tmsize_t count) {
    Tiff& tiff = self(file);
    const std::size_t copied =
        tiff.at_ < tiff.view_.size() ? tiff.view_.copy(static_cast<char*>(to), count, tiff.at_) : 0;
    tiff.at_ += copied;
    return static_cast<tmsize_t>(copied);
  }
  static tmsize_t write(thandle_t file, void* from, tmsize_t count) {
    Tiff& tiff = self(file);
    tiff.written_.resize(std::max<std::size_t>(tiff.written_.size(), tiff.at_ + count));
    std::memcpy(&tiff.written_[tiff.at_], from, count);
    tiff.at_ += count;
    tiff.view_ = tiff.written_;
    return count;
  }
  static toff_t seek(thandle_t file, toff_t offset, int from) {
    Tiff& tiff = self(file);
    return tiff.at_ = offset + (from == SEEK_CUR ? tiff.at_ : from == SEEK_END ? tiff.view_.size() : 0);
  }

  std::string_view view_;
  std::string written_;
  toff_t at_ = 0;
  std::string error_;
  TIFF* handle_ = nullptr;
};

class TiffReader {
 public:
  explicit TiffReader(const Tiff& file)
      : file_(file),
        bits_(file.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE)),
        samples_(file.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL)),
        photometric_(file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
        planes_(file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? samples_ : 1) {
    if (photometric_ == PHOTOMETRIC_YCBCR && file.field<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG &&
        planes_ == 1) {
      file.require(TIFFSetField(file.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) != 0);
      photometric_ = PHOTOMETRIC_RGB;
    }
    image_ = image_of_size(file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH),
                           file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH), pixel_format());
    if (photometric_ == PHOTOMETRIC_PALETTE) {
      file.require(TIFFGetField(file.get(), TIFFTAG_COLORMAP, palette_.data(), &palette_[1], &palette_[2]) != 0);
    }
  }

  Image read() {
    TIFF* const tiff = file_.get();
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const std::size_t file_size = file_.bytes().size();
    const std::size_t block_bytes = tiled ? TIFFTileSize64(tiff) : TIFFStripSize64(tiff);
    for (std::uint32_t i = 0; i < (tiled ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff)); ++i) {
      const std::uint64_t size = TIFFGetStrileByteCount(tiff, i);
      if (size == 0 || size > file_size || TIFFGetStrileOffset(tiff, i) > file_size - size) throw InputError(cut_short);
    }
    const std::size_t block_width = tiled ? file_.field<std::uint32_t>(TIFFTAG_TILEWIDTH) : image_.width;
    const std::size_t block_height = file_.field<std::uint32_t>(tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
    const std::size_t pitch = tiled ? TIFFTileRowSize64(tiff) : TIFFScanlineSize64(tiff);
    file_.require(block_width > 0 && block_height > 0 && block_bytes > 0 &&
                  pitch * 8 >= block_width * bits_ * samples_ / planes_ &&
                  block_bytes <= image_.row_bytes() * image_.height + (1 << 26));
    // From calloc, so that its pages are only touched by data that is really there.
    const std::unique_ptr<unsigned char, void (*)(void*)> block(
        static_cast<unsigned char*>(std::calloc(block_bytes, 1)), std::free);
    if (!block) throw std::bad_alloc();

    for (std::size_t top = 0; std::cmp_less(top, image_.height); top += block_height) {
      const std::size_t rows = std::min(block_height, image_.height - top);
      for (std::size_t left = 0; std::cmp_less(left, image_.width); left += block_width) {
        for (std::uint16_t plane = 0; plane < planes_; ++plane) {
          const auto y = static_cast<std::uint32_t>(top);
          const tmsize_t got = tiled ? TIFFReadTile(tiff, block.get(), static_cast<std::uint32_t>(left), y, 0, plane)
                                     : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, y, plane), block.get(), -1);
          file_.require(std::cmp_greater_equal(got, rows * pitch));
          image_.data.resize((top + rows) * image_.row_bytes());
          for (std::size_t row = 0; row < rows; ++row) {
            unpack(block.get() + row * pitch, std::min(block_width, image_.width - left), plane,
                   &image_.data[(top + row) * image_.row_bytes() + left * image_.format.pixel_bytes()]);
          }
        }
      }
    }
    return std::move(image_);
  }

 private:
  [[nodiscard]] PixelFormat pixel_format() const {
    const auto number = file_.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    const bool real = number == SAMPLEFORMAT_IEEEFP && bits_ == 32;
    const bool whole =
        (number == SAMPLEFORMAT_UINT || number == SAMPLEFORMAT_VOID) && std::has_single_bit(bits_) && bits_ <= 16;
    if (!real && !whole) {
      throw InputError(fmt::format(
          "these {}-bit samples cannot be read; unsigned ones of 1, 2, 4, 8 or 16 bits and 32-bit floats can", bits_));
    }
    if (photometric_ == PHOTOMETRIC_PALETTE && samples_ == 1 && bits_ <= 8) return {SampleType::uint8, 3};
    const bool grey =
        photometric_ == PHOTOMETRIC_MINISBLACK || (photometric_ == PHOTOMETRIC_MINISWHITE && whole && samples_ == 1);
    const int colours = grey ? 1 : photometric_ == PHOTOMETRIC_RGB ? 3 : 0;
    if (colours == 0 || samples_ < colours || samples_ > colours + 1) {
      throw InputError("only grey, RGB and palette TIFF files can be read, with one more channel at most for alpha");
    }
    return {real          ? SampleType::float32
            : bits_ == 16 ? SampleType::uint16
                          : SampleType::uint8,
            samples_, samples_ > colours};
  }

  void unpack(const unsigned char* from, std::size_t pixels, int plane, unsigned char* to) const {
    const std::size_t size = image_.format.sample_bytes();
    const std::size_t count = pixels * samples_ / planes_;
    const unsigned char invert = photometric_ == PHOTOMETRIC_MINISWHITE ? 255 : 0;
    for (std::size_t i = 0; i < count; ++i) {
      unsigned char* const sample = to + (i * planes_ + plane) * size;
      if (bits_ > 8) {
        for (std::size_t byte = 0; byte < size; ++byte) sample[byte] = from[i * size + byte] ^ invert;
        continue;
      }
      const int most = (1 << bits_) - 1;
      const int value = from[i * bits_ / 8] >> (8 - bits_ - i * bits_ % 8) & most;
      if (photometric_ != PHOTOMETRIC_PALETTE) {
        *sample = static_cast<unsigned char>(value * 255 / most ^ invert);
        continue;
      }
      for (std::size_t c = 0; c < 3; ++c) to[3 * i + c] = static_cast<unsigned char>(palette_[c][value] >> 8);
    }
  }

  const Tiff& file_;
  std::uint16_t bits_;
  std::uint16_t samples_;
  std::uint16_t photometric_;
  std::uint16_t planes_;
  std::array<std::uint16_t*, 3> palette_{};
  Image image_;
};

}  // namespace

Image decode_tiff(std::string_view bytes, std::optional<int> page) {
  const Tiff file(bytes);
  if (!page && TIFFLastDirectory(file.get()) == 0) {
    throw InputError(fmt::format("the file has several pages ({} can be read); choose one with --page",
                                 TIFFNumberOfDirectories(file.get())));
  }
  if (page && (*page < 1 || TIFFSetDirectory(file.get(), *page - 1) == 0))
    throw InputError(fmt::format("there is no page {}", *page));
  return TiffReader(file).read();
}

std::string encode_tiff(const Image& image) {
  const Tiff file;
  const auto set = [&](ttag_t tag, auto... values) { file.require(TIFFSetField(file.get(), tag, values...) != 0); };
  set(TIFFTAG_IMAGEWIDTH, image.width);
  set(TIFFTAG_IMAGELENGTH, image.height);
  set(TIFFTAG_BITSPERSAMPLE, 8 * static_cast<int>(image.format.sample_bytes()));
  set(TIFFTAG_SAMPLESPERPIXEL, image.format.channels);
  set(TIFFTAG_SAMPLEFORMAT, image.format.type == SampleType::float32 ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
  set(TIFFTAG_PHOTOMETRIC, image.format.channels > 2 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
  set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  set(TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(file.get(), 0));
  const std::uint16_t alpha = EXTRASAMPLE_UNASSALPHA;
  if (image.format.alpha) set(TIFFTAG_EXTRASAMPLES, 1, &alpha);
  std::vector<unsigned char> row(image.row_bytes());  // The library may change what it is given.
  for (int y = 0; y < image.height; ++y) {
    std::memcpy(row.data(), &image.data[y * row.size()], row.size());
    file.require(TIFFWriteScanline(file.get(), row.data(), y, 0) == 1);
  }
  file.require(TIFFFlush(file.get()) == 1);
  return std::string(file.bytes());
}

}  // namespace axmed
