/// Reads and writes the pixels of TIFF files through libtiff. The reader accepts strips or tiles, with the channels
/// interleaved or in separate planes. The writer produces uncompressed, interleaved strips.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <memory>

#include "image/io/codecs.hpp"
#include "image/io/metadata.hpp"
#include "image/io/pixels.hpp"
#include "image/io/samples.hpp"
#include "image/io/tiff_file.hpp"

namespace axmed {
namespace {

/// TIFF's PhotometricInterpretation for each value of ChannelLayout::Colours, in the order of that enum.
constexpr std::array<std::uint16_t, 5> photometrics{PHOTOMETRIC_MINISBLACK, PHOTOMETRIC_RGB, PHOTOMETRIC_SEPARATED,
                                                    PHOTOMETRIC_ICCLAB, PHOTOMETRIC_CIELAB};

/// Returns the value of TIFF's SampleFormat tag for a sample type.
int number_of(SampleType type) {
  return is_real(type) ? SAMPLEFORMAT_IEEEFP : is_signed(type) ? SAMPLEFORMAT_INT : SAMPLEFORMAT_UINT;
}

/// Converts pixels from the file's channel layout to an Image's layout, or the reverse if `to_file` is true. In an
/// Image, alpha is the last channel, while in a file other extra channels may follow alpha. Also, an Image of an
/// unsigned type holds Lab's signed a and b with half their range added, which flips their top bit.
void rearrange(Image& image, bool to_file) {
  const ChannelLayout channels = layout_of(image);
  const auto size = static_cast<std::ptrdiff_t>(image.format.sample_bytes());
  const bool flips = channels.colours == ChannelLayout::Colours::signed_lab && !is_signed(image.format.type);
  if (!flips && channels.after_alpha == 0) return;
  for (auto end = image.data.begin(); end != image.data.end();) {
    const auto pixel = std::exchange(end, end + size * image.format.channels);
    for (int c = 1; flips && c < colours_of(image); ++c)
      pixel[c * size + (std::endian::native == std::endian::little ? size - 1 : 0)] ^= 0x80;
    const auto first = end - (channels.after_alpha + 1) * size;
    std::rotate(first, to_file ? end - size : first + size, end);
  }
}

/// Packs 16-bit samples into `bits` bits each, with the highest bit first. Each row is padded to a whole byte.
std::vector<unsigned char> packed(const Image& image, int bits) {
  const std::ptrdiff_t samples = std::ptrdiff_t{image.width} * image.format.channels;
  std::vector<unsigned char> bytes;
  for (std::ptrdiff_t row = 0; row < image.height; ++row) {
    unsigned waiting = 0;
    int count = 0;
    for (std::ptrdiff_t i = 0; i < samples; ++i) {
      waiting =
          waiting << bits | std::min<int>(sample_at<std::uint16_t>(image.data.data(), row * samples + i), image.white);
      for (count += bits; count >= 8; count -= 8) bytes.push_back(static_cast<unsigned char>(waiting >> (count - 8)));
    }
    if (count > 0) bytes.push_back(static_cast<unsigned char>(waiting << (8 - count)));
  }
  return bytes;
}

/// Decodes the image in the file's current directory. The constructor reads the tags, and read() reads the pixels.
class TiffReader {
 public:
  TiffReader(Tiff& file, bool as_stored, std::optional<double> no_data)
      : file_(file),
        bits_(file.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE)),
        samples_(file.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL)),
        photometric_(file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)),
        planes_(file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? samples_ : 1) {
    if (as_stored && (photometric_ == PHOTOMETRIC_PALETTE || photometric_ == PHOTOMETRIC_MINISWHITE ||
                      photometric_ == PHOTOMETRIC_MASK))
      photometric_ = PHOTOMETRIC_MINISBLACK;
    // Let libtiff convert JPEG-compressed YCbCr to RGB.
    if (photometric_ == PHOTOMETRIC_YCBCR && file.field<std::uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG &&
        planes_ == 1) {
      file.require(TIFFSetField(file.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) != 0);
      photometric_ = PHOTOMETRIC_RGB;
    }
    image_ =
        image_of_size(file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH), file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH),
                      {sample_type(), photometric_ == PHOTOMETRIC_PALETTE ? 3 : samples_});
    image_.metadata = read_tags(file);
    if (!image_.metadata.no_data) image_.metadata.no_data = no_data;
    read_channels();
    image_.metadata.packed = bits_ > 8 && bits_ < 16;
    if (image_.metadata.packed) image_.white = (1 << bits_) - 1;
    convert_no_data();
    if (photometric_ == PHOTOMETRIC_PALETTE) {
      file.require(TIFFGetField(file.get(), TIFFTAG_COLORMAP, palette_.data(), &palette_[1], &palette_[2]) != 0);
      // A colour map should range up to 65535, but some programs write one that ranges up to 255. The map is taken as
      // 8-bit if no entry exceeds 255, which is also how libtiff's tools decide.
      const auto is_wide = [&](const std::uint16_t* map) { return *std::max_element(map, map + (1 << bits_)) > 255; };
      palette_shift_ = std::ranges::any_of(palette_, is_wide) ? 8 : 0;
    }
  }

  /// Decodes one block at a time, where a block is a strip or a tile. The sizes that the tags state are checked against
  /// the file's size and the image's size before memory is allocated.
  Image read(std::uint32_t slice) {
    TIFF* const tiff = file_.get();
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const std::size_t file_size = file_.size();
    // A tile of a volume holds several slices. Without tiles, further slices lie behind the first, uncompressed.
    const std::uint32_t tile_depth = tiled ? std::max(file_.field<std::uint32_t>(TIFFTAG_TILEDEPTH), 1U) : 1;
    const toff_t shift = tiled ? 0 : slice * TIFFScanlineSize64(tiff) * image_.height * planes_;
    const std::size_t block_bytes = tiled ? TIFFTileSize64(tiff) : TIFFStripSize64(tiff);
    for (std::uint32_t i = 0;
         (slice == 0 || !tiled) && i < (tiled ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff)); ++i) {
      const std::uint64_t size = TIFFGetStrileByteCount(tiff, i);
      if (size == 0 || size > file_size || TIFFGetStrileOffset(tiff, i) > file_size - size ||
          shift > file_size - size - TIFFGetStrileOffset(tiff, i))
        throw InputError(cut_short);
    }
    const std::size_t block_width = tiled ? file_.field<std::uint32_t>(TIFFTAG_TILEWIDTH) : image_.width;
    const std::size_t block_height = file_.field<std::uint32_t>(tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
    const std::size_t pitch = tiled ? TIFFTileRowSize64(tiff) : TIFFScanlineSize64(tiff);
    file_.require(block_width > 0 && block_height > 0 && block_bytes > 0 &&
                  pitch * 8 >= block_width * bits_ * samples_ / planes_ &&
                  block_bytes <= image_.row_bytes() * image_.height + (1 << 26));
    // A fax-coded row takes at least 1 bit. Without this check, libtiff would go on decoding millions of rows that the
    // file does not hold.
    const auto coding = file_.field<std::uint16_t>(TIFFTAG_COMPRESSION);
    const bool fax =
        (coding >= COMPRESSION_CCITTRLE && coding <= COMPRESSION_CCITTFAX4) || coding == COMPRESSION_CCITTRLEW;
    if (fax && block_bytes / pitch > 8 * file_size) throw InputError(cut_short);
    const std::size_t skipped = slice % tile_depth * block_bytes;  // The slices of the tile that come before this one.
    // The block comes from calloc, so that its memory pages are touched only when real data is decoded into them.
    const std::unique_ptr<unsigned char, void (*)(void*)> block(
        static_cast<unsigned char*>(std::calloc(skipped + block_bytes, 1)), std::free);
    if (!block) throw std::bad_alloc();
    reserve_for(image_, file_size);
    file_.begin_pixels(shift);

    for (std::size_t top = 0; std::cmp_less(top, image_.height); top += block_height) {
      const std::size_t rows = std::min(block_height, image_.height - top);
      for (std::size_t left = 0; std::cmp_less(left, image_.width); left += block_width) {
        for (std::uint16_t plane = 0; plane < planes_; ++plane) {
          const auto y = static_cast<std::uint32_t>(top);
          const auto x = static_cast<std::uint32_t>(left);
          const tmsize_t got = tile_depth > 1 ? read_deep_tile(TIFFComputeTile(tiff, x, y, slice, plane), block.get(),
                                                               skipped + block_bytes)
                               : tiled        ? TIFFReadTile(tiff, block.get(), x, y, slice, plane)
                                       : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, y, plane), block.get(), -1);
          file_.require(std::cmp_greater_equal(got, skipped + rows * pitch) && file_.is_whole());
          image_.data.resize((top + rows) * image_.row_bytes());
          for (std::size_t row = 0; row < rows; ++row) {
            unpack(block.get() + skipped + row * pitch, std::min(block_width, image_.width - left), plane,
                   &image_.data[(top + row) * image_.row_bytes() + left * image_.format.pixel_bytes()]);
          }
        }
      }
    }
    file_.end_pixels();
    rearrange(image_, false);
    return std::move(image_);
  }

 private:
  /// Decodes the first `bytes` bytes of a tile, and returns that number, or -1. TIFFReadTile() would stop after the
  /// tile's first slice.
  tmsize_t read_deep_tile(std::uint32_t tile, unsigned char* to, std::size_t bytes) const {
    TIFF* const tiff = file_.get();
    std::vector<unsigned char> coded(std::min(TIFFGetStrileByteCount(tiff, tile), file_.size()));
    const auto wanted = static_cast<tmsize_t>(bytes);
    const bool decoded = TIFFReadRawTile(tiff, tile, coded.data(), std::ssize(coded)) == std::ssize(coded) &&
                         TIFFReadFromUserBuffer(tiff, tile, coded.data(), std::ssize(coded), to, wanted) != 0;
    return decoded ? wanted : -1;
  }

  /// Returns the type that holds the file's samples. Unsigned samples of 1 to 16 bits are widened to 8 or 16 bits.
  [[nodiscard]] SampleType sample_type() const {
    const auto number = file_.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
    using enum SampleType;
    const bool natural = number == SAMPLEFORMAT_UINT || number == SAMPLEFORMAT_VOID;
    if (natural && bits_ > 0 && bits_ <= 16) return bits_ > 8 ? uint16 : uint8;
    for (const SampleType type : {int8, int16, int32, uint32, int64, uint64, float32, float64}) {
      if (8 * PixelFormat{type}.sample_bytes() == bits_ && number_of(type) == (natural ? SAMPLEFORMAT_UINT : number))
        return type;
    }
    throw InputError(fmt::format(
        "these {}-bit samples cannot be read; unsigned ones of 1 to 16 bits, whole numbers of 8, 16, 32 or 64, "
        "and floats of 32 or 64 can",
        bits_));
  }

  /// Works out which channels are colours and which is alpha, and throws InputError for an unsupported colour space.
  /// `metadata.channels` is set only if the image is more than grey or RGB with at most one extra channel.
  void read_channels() {
    using Colours = ChannelLayout::Colours;
    const bool natural = number_of(image_.format.type) == SAMPLEFORMAT_UINT && bits_ <= 16 && samples_ == 1;
    if (natural && photometric_ == PHOTOMETRIC_PALETTE && bits_ <= 8) return;
    if (natural && photometric_ == PHOTOMETRIC_MINISWHITE) return;
    const auto index = std::ranges::find(photometrics, photometric_) - photometrics.begin();
    refuse_if(photometric_ == PHOTOMETRIC_MASK,
              "this page is a mask; choose the image with `page`, and give any `mask` as a file of its own");
    if (index == std::ssize(photometrics))
      throw InputError("only grey, RGB, palette, CMYK and Lab TIFF files can be read");
    const auto colours = static_cast<Colours>(index);
    const std::span<const std::uint16_t> kinds = file_.extra_samples();
    const int count = colours == Colours::grey   ? 1
                      : colours == Colours::inks ? samples_ - static_cast<int>(kinds.size())
                                                 : 3;
    if (count < 1 || samples_ < count)
      throw InputError(fmt::format("{} channels are too few for the file's colours", samples_));
    if (colours == Colours::signed_lab && bits_ % 8 != 0)
      throw InputError("Lab cannot be read at " + std::to_string(bits_) + " bits");
    const int extras = samples_ - count;
    image_.format.alpha = extras > 0;
    if (colours <= Colours::rgb && extras <= 1) return;
    // Alpha is the first extra channel that has a stated meaning, and `after` counts the channels that follow alpha.
    const auto alpha = std::ranges::find_if(kinds, [](int kind) { return kind != EXTRASAMPLE_UNSPECIFIED; });
    const auto after = static_cast<int>(kinds.end() - alpha) - 1;
    image_.format.alpha = after >= 0 && after < extras;
    image_.metadata.channels = {colours, extras, image_.format.alpha ? after : 0};
  }

  /// Gives the no-data value the same conversion that unpack() gives the samples.
  void convert_no_data() {
    std::optional<double>& value = image_.metadata.no_data;
    if (!value || (bits_ >= 8 && photometric_ != PHOTOMETRIC_MINISWHITE && photometric_ != PHOTOMETRIC_PALETTE)) return;
    const double most = (1 << bits_) - 1;
    if (photometric_ == PHOTOMETRIC_MINISWHITE) value = most - *value;
    if (bits_ < 8) value = std::floor((*value * 255 + std::floor(most / 2)) / most);
    if (photometric_ != PHOTOMETRIC_PALETTE) return;
    value.reset();
    leave_unread(image_.metadata, "the no-data value, which names an entry of the palette");
  }

  /// Converts one row of a block, of `pixels` pixels, to the image's format. If the file has separate planes, the row
  /// holds only channel `plane`. Packed samples are widened, palette indices become RGB, and min-is-white samples are
  /// inverted. Samples of fewer than 8 bits are scaled to the range 0 to 255, while samples of 9 to 15 bits are not
  /// scaled.
  void unpack(const unsigned char* from, std::size_t pixels, int plane, unsigned char* to) const {
    const std::size_t size = image_.format.sample_bytes();
    const std::size_t count = pixels * samples_ / planes_;
    const bool inverts = photometric_ == PHOTOMETRIC_MINISWHITE;
    if (bits_ % 8 == 0 && photometric_ != PHOTOMETRIC_PALETTE && !inverts) {
      if (planes_ == 1) std::copy_n(from, count * size, to);
      with_sample(image_.format.type, [&, planes = std::ptrdiff_t{planes_}]<class Sample>(Sample) {
        for (std::ptrdiff_t i = 0; planes > 1 && std::cmp_less(i, count); ++i)
          set_sample(to, i * planes + plane, sample_at<Sample>(from, i));
      });
      return;
    }
    const unsigned most = (1U << bits_) - 1;
    unsigned waiting = 0;
    // The lowest `held` bits of `waiting` have been read from the row but not yet used.
    for (std::ptrdiff_t i = 0, held = 0; std::cmp_less(i, count); ++i) {
      for (; bits_ < 16 && held < bits_; held += 8) waiting = waiting << 8 | *from++;
      held -= bits_;
      const unsigned read = bits_ < 16 ? waiting >> held & most : sample_at<std::uint16_t>(from, i);
      const unsigned value = inverts ? most - read : read;
      if (photometric_ == PHOTOMETRIC_PALETTE) {
        for (int c = 0; c < 3; ++c) to[3 * i + c] = static_cast<unsigned char>(palette_[c][value] >> palette_shift_);
      } else if (bits_ > 8) {
        set_sample(to, i * planes_ + plane, static_cast<std::uint16_t>(value));
      } else {
        to[i * planes_ + plane] = static_cast<unsigned char>((value * 255 + most / 2) / most);
      }
    }
  }

  Tiff& file_;
  std::uint16_t bits_;     ///< Bits per sample in the file.
  std::uint16_t samples_;  ///< Samples per pixel in the file.
  std::uint16_t photometric_;
  std::uint16_t planes_;                     ///< 1 if the channels are interleaved, and otherwise samples_.
  std::array<std::uint16_t*, 3> palette_{};  ///< The red, green and blue colour maps, which libtiff owns.
  int palette_shift_ = 0;                    ///< The right shift that turns a map's entry into 8 bits.
  Image image_;
};

}  // namespace

Image read_slice(Tiff& file, int slice, bool as_stored, std::optional<double> no_data) {
  return TiffReader(file, as_stored, no_data).read(slice);
}

bool tiff_packs(const Image& image) {
  return image.metadata.packed && image.format.type == SampleType::uint16 && image.white > 255 && image.white < 65535 &&
         (image.white & (image.white + 1)) == 0;
}

std::string mode_for(const Image& first, std::uint64_t bytes) {
  // Classic TIFF has offsets of 32 bits. The margin is for the tags and the lists of strips.
  const bool big = bytes + bytes / 1000 + (64 << 20) > UINT32_MAX;
  // ImageJ's own data begins with a number that reads "IJIJ" in a big-endian file, and "JIJI" in a little-endian one.
  const auto imagej = std::ranges::find(first.metadata.tiff_tags, imagej_data_tag, &TiffTag::number);
  const char* const order = imagej == first.metadata.tiff_tags.end() ? ""
                            : imagej->bytes.starts_with("IJIJ")      ? "b"
                                                                     : "l";
  return fmt::format("w{}{}", big ? "8" : "", order);
}

void write_page(Tiff& file, const Image& image) {
  const std::optional<ChannelLayout>& channels = image.metadata.channels;
  const int bits = tiff_packs(image) ? depth_of(image) : 8 * static_cast<int>(image.format.sample_bytes());
  std::optional<Image> changed;
  if (channels || tiff_packs(image)) rearrange(changed.emplace(image), true);
  if (changed && tiff_packs(image)) changed->data = packed(*changed, bits);
  const std::vector<unsigned char>& data = changed ? changed->data : image.data;
  const std::size_t row_bytes = data.size() / image.height;
  // A strip holds as many rows as fit in 64 KiB, and at least one row.
  const std::size_t rows = std::clamp<std::size_t>((std::size_t{1} << 16) / row_bytes, 1, image.height);
  file.set(TIFFTAG_IMAGEWIDTH, image.width);
  file.set(TIFFTAG_IMAGELENGTH, image.height);
  file.set(TIFFTAG_BITSPERSAMPLE, bits);
  file.set(TIFFTAG_SAMPLESPERPIXEL, image.format.channels);
  file.set(TIFFTAG_SAMPLEFORMAT, number_of(image.format.type));
  file.set(TIFFTAG_PHOTOMETRIC,
           photometrics.at(channels ? static_cast<int>(channels->colours) : image.format.channels / 3));
  file.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  file.set(TIFFTAG_ROWSPERSTRIP, static_cast<std::uint32_t>(rows));
  write_tags(file, image);
  std::vector<unsigned char> bytes;
  for (std::size_t at = 0, strip = 0; at < data.size(); at += bytes.size(), ++strip) {
    bytes.assign(&data[at], &data[at] + std::min(rows * row_bytes, data.size() - at));
    file.write_strip(static_cast<std::uint32_t>(strip), bytes);
  }
  file.require(TIFFWriteDirectory(file.get()) == 1);
}

std::string encode_tiff(const Image& image) {
  const std::size_t bytes = image.data.size();
  Tiff file(mode_for(image, bytes), bytes + bytes / 1000 + image.metadata.profile.size() + 2000);
  write_page(file, image);
  return file.finish();
}

}  // namespace axmed
