/// Reads and writes JPEG files through libjpeg. For a damaged file, libjpeg would fill the missing part with grey and
/// only warn, so such warnings are turned into exceptions.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "image/io/codecs.hpp"
#include "image/io/metadata.hpp"

// These need <cstdio> first.
#include <jerror.h>
#include <jpeglib.h>

namespace axmed {
namespace {

[[noreturn]] void on_error(j_common_ptr codec) {
  if (codec->err->msg_code == JWRN_JPEG_EOF) throw InputError(cut_short);
  std::array<char, JMSG_LENGTH_MAX> message{};
  codec->err->format_message(codec, message.data());
  throw InputError(std::string("bad JPEG data: ") + message.data());
}

/// Throws for every warning that is not in the list of harmless warnings. libjpeg gives warnings a negative `level`;
/// the other levels are trace messages.
void on_message(j_common_ptr codec, int level) {
  constexpr std::array harmless{JWRN_EXTRANEOUS_DATA, JWRN_JFIF_MAJOR, JWRN_ADOBE_XFORM, JWRN_NOT_SEQUENTIAL,
                                JWRN_BOGUS_ICC};
  if (level < 0 && std::ranges::count(harmless, codec->err->msg_code) == 0) on_error(codec);
}

/// Owns a libjpeg compressor or decompressor, with error handlers that throw.
template <class Codec>
struct Jpeg {
  Jpeg() {
    codec.err = jpeg_std_error(&errors);
    errors.error_exit = on_error;
    errors.emit_message = on_message;
  }
  ~Jpeg() { jpeg_destroy(reinterpret_cast<j_common_ptr>(&codec)); }
  Jpeg(const Jpeg&) = delete;
  Jpeg& operator=(const Jpeg&) = delete;

  jpeg_error_mgr errors{};
  Codec codec{};
};

/// Collects the resolution, the ICC profile and the first Exif block from the file's header. Every other saved segment
/// is named in `Metadata::unread`.
Metadata metadata_of(jpeg_decompress_struct& codec) {
  Metadata metadata;
  if (codec.density_unit <= 2)
    set_resolution(metadata, {1.0 * codec.X_density, 1.0 * codec.Y_density, Resolution::Unit{codec.density_unit}});
  JOCTET* profile = nullptr;
  unsigned size = 0;
  jpeg_read_icc_profile(&codec, &profile, &size);
  const std::unique_ptr<JOCTET, void (*)(void*)> owner(profile, std::free);
  metadata.profile.assign(profile, profile + size);

  bool has_exif = false;
  for (jpeg_saved_marker_ptr marker = codec.marker_list; marker != nullptr; marker = marker->next) {
    const std::string_view data(reinterpret_cast<const char*>(marker->data), marker->data_length);
    if (data.starts_with(exif_heading) && !std::exchange(has_exif, true)) {
      read_exif(data, metadata);
    } else if (!data.starts_with("ICC_PROFILE") || size == 0) {
      leave_unread(metadata, marker->marker == JPEG_COM                 ? "a comment"
                             : data.starts_with("ICC_PROFILE")          ? "a damaged colour profile"
                             : data.starts_with("http://ns.adobe.com/") ? "XMP data"
                             : data.starts_with("MPF")
                                 ? "further pictures in the file"
                                 : "the segment APP" + std::to_string(marker->marker - JPEG_APP0));
    }
  }
  return metadata;
}

/// Sets the resolution in the JFIF header, which holds only 16-bit integers. A resolution per centimetre is written per
/// inch if that gives a smaller relative rounding error. A resolution without a unit is only an aspect ratio, and is
/// scaled so that its larger value is 10,000.
void set_density(jpeg_compress_struct& codec, const Resolution& resolution) {
  using Unit = Resolution::Unit;
  const auto misfit = [](double value) { return std::abs(value - std::round(value)) / value; };
  const bool to_inches = resolution.unit == Unit::centimetre && misfit(2.54 * resolution.x) < misfit(resolution.x);
  const double factor = to_inches                       ? 2.54
                        : resolution.unit == Unit::none ? 10'000 / std::max(resolution.x, resolution.y)
                                                        : 1;
  const auto whole = [&](double value) {
    return static_cast<UINT16>(std::clamp(std::round(factor * value), 1.0, 65535.0));
  };
  codec.density_unit = static_cast<UINT8>(to_inches ? Unit::inch : resolution.unit);
  codec.X_density = whole(resolution.x);
  codec.Y_density = whole(resolution.y);
}

}  // namespace

Image decode_jpeg(std::string_view bytes) {
  Jpeg<jpeg_decompress_struct> file;
  jpeg_decompress_struct& codec = file.codec;
  jpeg_create_decompress(&codec);
  jpeg_mem_src(&codec, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
  // Save the application segments for metadata_of(). APP0 and APP14 describe the coding, and libjpeg reads them itself.
  for (const int app : {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15})
    jpeg_save_markers(&codec, JPEG_APP0 + app, 0xffff);
  jpeg_save_markers(&codec, JPEG_COM, 1);
  jpeg_read_header(&codec, TRUE);
  if (codec.num_components != 1 && codec.num_components != 3)
    throw InputError("only grey and RGB JPEG files can be read, not CMYK");
  Image image = image_of_size(codec.image_width, codec.image_height, {SampleType::uint8, codec.num_components});
  // Reject a truncated file before allocating the image. With Huffman coding, each block of 64 pixels takes at least 1
  // bit, so one byte gives at most 512 pixels.
  if (!codec.arith_code && std::size_t{codec.image_width} * codec.image_height / 512 > bytes.size())
    throw InputError(cut_short);
  image.metadata = metadata_of(codec);
  reserve_for(image, bytes.size());
  jpeg_start_decompress(&codec);
  for (int y = 0; y < image.height; ++y) {
    image.data.resize((y + 1) * image.row_bytes());
    JSAMPROW row = &image.data[y * image.row_bytes()];
    jpeg_read_scanlines(&codec, &row, 1);
  }
  jpeg_finish_decompress(&codec);
  return image;
}

std::string encode_jpeg(const Image& image) {
  Jpeg<jpeg_compress_struct> file;
  jpeg_compress_struct& codec = file.codec;
  jpeg_create_compress(&codec);
  codec.image_width = image.width;
  codec.image_height = image.height;
  codec.input_components = image.format.channels;
  codec.in_color_space = image.format.channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
  jpeg_set_defaults(&codec);
  jpeg_set_quality(&codec, 95, TRUE);
  // Turn off chroma subsampling.
  codec.comp_info[0].h_samp_factor = codec.comp_info[0].v_samp_factor = 1;
  if (std::max(image.width, image.height) > JPEG_MAX_DIMENSION)
    throw InputError("JPEG holds sides of up to 65500; use .png or .tif");

  if (image.metadata.resolution) set_density(codec, *image.metadata.resolution);
  std::string exif = exif_block(image.metadata);
  // If the Exif block does not fit in one segment, keep only the orientation.
  if (exif.size() > most_jpeg_exif) exif = exif_block({.orientation = image.metadata.orientation});
  const std::string profile = profile_of(image);

  unsigned char* buffer = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&codec, &buffer, &size);
  jpeg_start_compress(&codec, TRUE);
  if (!exif.empty()) {
    exif.insert(0, exif_heading);
    jpeg_write_marker(&codec, JPEG_APP0 + 1, reinterpret_cast<const JOCTET*>(exif.data()),
                      static_cast<unsigned>(exif.size()));
  }
  if (!profile.empty())
    jpeg_write_icc_profile(&codec, reinterpret_cast<const JOCTET*>(profile.data()),
                           static_cast<unsigned>(profile.size()));
  for (int y = 0; y < image.height; ++y) {
    auto* row = const_cast<unsigned char*>(&image.data[y * image.row_bytes()]);
    jpeg_write_scanlines(&codec, &row, 1);
  }
  jpeg_finish_compress(&codec);
  const std::unique_ptr<unsigned char, void (*)(void*)> owner(buffer, std::free);
  return {reinterpret_cast<const char*>(buffer), size};
}

}  // namespace axmed
