/// TIFF, through libtiff: strips or tiles, interleaved or in planes.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>

#include "image/io/codecs.hpp"
#include "image/io/samples.hpp"
#include "image/io/tiff_file.hpp"

namespace axmed {
namespace {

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
    image_.metadata = read_tags(file);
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
    // A row of a fax takes at least a bit, and libtiff would go on through millions that are not there.
    const auto coding = file_.field<std::uint16_t>(TIFFTAG_COMPRESSION);
    const bool fax =
        (coding >= COMPRESSION_CCITTRLE && coding <= COMPRESSION_CCITTFAX4) || coding == COMPRESSION_CCITTRLEW;
    if (fax && block_bytes / pitch > 8 * file_size) throw InputError(cut_short);
    // From calloc, so that its pages are only touched by data that is really there.
    const std::unique_ptr<unsigned char, void (*)(void*)> block(
        static_cast<unsigned char*>(std::calloc(block_bytes, 1)), std::free);
    if (!block) throw std::bad_alloc();
    reserve_for(image_, file_size);

    for (std::size_t top = 0; std::cmp_less(top, image_.height); top += block_height) {
      const std::size_t rows = std::min(block_height, image_.height - top);
      for (std::size_t left = 0; std::cmp_less(left, image_.width); left += block_width) {
        for (std::uint16_t plane = 0; plane < planes_; ++plane) {
          const auto y = static_cast<std::uint32_t>(top);
          const tmsize_t got = tiled ? TIFFReadTile(tiff, block.get(), static_cast<std::uint32_t>(left), y, 0, plane)
                                     : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, y, plane), block.get(), -1);
          file_.require(std::cmp_greater_equal(got, rows * pitch) && file_.is_whole());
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
  [[nodiscard]] SampleType sample_type() const {
    const auto number = file_.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    if (number == SAMPLEFORMAT_IEEEFP && (bits_ == 32 || bits_ == 64))
      return bits_ == 32 ? SampleType::float32 : SampleType::float64;
    if (number == SAMPLEFORMAT_INT && (bits_ == 8 || bits_ == 16))
      return bits_ == 8 ? SampleType::int8 : SampleType::int16;
    if ((number == SAMPLEFORMAT_UINT || number == SAMPLEFORMAT_VOID) && std::has_single_bit(bits_) && bits_ <= 16)
      return bits_ == 16 ? SampleType::uint16 : SampleType::uint8;
    throw InputError(
        fmt::format("these {}-bit samples cannot be read; unsigned ones of 1, 2, 4, 8 or 16 bits, signed "
                    "ones of 8 or 16, and floats of 32 or 64 can",
                    bits_));
  }

  [[nodiscard]] PixelFormat pixel_format() const {
    const SampleType type = sample_type();
    const bool whole = type == SampleType::uint8 || type == SampleType::uint16;
    if (photometric_ == PHOTOMETRIC_PALETTE && samples_ == 1 && bits_ <= 8) return {SampleType::uint8, 3};
    const bool grey =
        photometric_ == PHOTOMETRIC_MINISBLACK || (photometric_ == PHOTOMETRIC_MINISWHITE && whole && samples_ == 1);
    const int colours = grey ? 1 : photometric_ == PHOTOMETRIC_RGB ? 3 : 0;
    if (colours == 0 || samples_ < colours || samples_ > colours + 1) {
      throw InputError("only grey, RGB and palette TIFF files can be read, with one more channel at most for alpha");
    }
    return {type, samples_, samples_ > colours};
  }

  void unpack(const unsigned char* from, std::size_t pixels, int plane, unsigned char* to) const {
    const std::size_t size = image_.format.sample_bytes();
    const std::size_t count = pixels * samples_ / planes_;
    const unsigned char invert = photometric_ == PHOTOMETRIC_MINISWHITE ? 255 : 0;
    if (bits_ >= 8 && photometric_ != PHOTOMETRIC_PALETTE && invert == 0) {
      if (planes_ == 1) std::copy_n(from, count * size, to);
      with_sample(image_.format.type, [&, planes = std::ptrdiff_t{planes_}]<class Sample>(Sample) {
        for (std::ptrdiff_t i = 0; planes > 1 && std::cmp_less(i, count); ++i)
          set_sample(to, i * planes + plane, sample_at<Sample>(from, i));
      });
      return;
    }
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
  Tiff file(bytes);
  // A page that cannot be read is not counted, but is still there.
  const int least = TIFFLastDirectory(file.get()) == 0 ? 2 : 1;
  check_page(page, std::max(static_cast<int>(TIFFNumberOfDirectories(file.get())), least));
  if (page) file.require(TIFFSetDirectory(file.get(), *page - 1) != 0);
  TiffReader reader(file);
  file.begin_pixels();
  return reader.read();
}

std::string encode_tiff(const Image& image) {
  const SampleType type = image.format.type;
  const std::size_t row_bytes = image.row_bytes();
  const std::size_t rows = std::clamp<std::size_t>((std::size_t{1} << 16) / row_bytes, 1, image.height);
  Tiff file({}, image.data.size() + image.data.size() / 1000 + image.metadata.profile.size() + 2000);
  file.set(TIFFTAG_IMAGEWIDTH, image.width);
  file.set(TIFFTAG_IMAGELENGTH, image.height);
  file.set(TIFFTAG_BITSPERSAMPLE, 8 * static_cast<int>(image.format.sample_bytes()));
  file.set(TIFFTAG_SAMPLESPERPIXEL, image.format.channels);
  file.set(TIFFTAG_SAMPLEFORMAT, is_real(type)                                           ? SAMPLEFORMAT_IEEEFP
                                 : type == SampleType::int8 || type == SampleType::int16 ? SAMPLEFORMAT_INT
                                                                                         : SAMPLEFORMAT_UINT);
  file.set(TIFFTAG_PHOTOMETRIC, image.format.channels > 2 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
  file.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  file.set(TIFFTAG_ROWSPERSTRIP, static_cast<std::uint32_t>(rows));
  write_tags(file, image);
  std::uint32_t strip = 0;
  for (std::size_t at = 0; at < image.data.size(); at += rows * row_bytes) {
    const auto size = static_cast<tmsize_t>(std::min(rows * row_bytes, image.data.size() - at));
    // A raw strip is only read.
    file.require(TIFFWriteRawStrip(file.get(), strip++, const_cast<unsigned char*>(&image.data[at]), size) == size);
  }
  return file.finish();
}

}  // namespace axmed
