/// JPEG, through libjpeg. It would fill a damaged file's missing part with grey and only warn, so warnings throw too.
#include <array>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "image/codecs.hpp"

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

void on_message(j_common_ptr codec, int level) {
  const int code = codec->err->msg_code;
  if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR && code != JWRN_ADOBE_XFORM) on_error(codec);
}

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

}  // namespace

Image decode_jpeg(std::string_view bytes) {
  Jpeg<jpeg_decompress_struct> file;
  jpeg_decompress_struct& codec = file.codec;
  jpeg_create_decompress(&codec);
  jpeg_mem_src(&codec, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
  jpeg_read_header(&codec, TRUE);
  if (codec.num_components != 1 && codec.num_components != 3)
    throw InputError("only grey and RGB JPEG files can be read, not CMYK");
  Image image = image_of_size(codec.image_width, codec.image_height, {SampleType::uint8, codec.num_components});
  // Each block of 64 pixels takes at least a bit.
  if (!codec.arith_code && std::size_t{codec.image_width} * codec.image_height / 512 > bytes.size())
    throw InputError(cut_short);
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
  codec.comp_info[0].h_samp_factor = codec.comp_info[0].v_samp_factor = 1;
  if (std::max(image.width, image.height) > JPEG_MAX_DIMENSION)
    throw InputError("JPEG holds sides of up to 65500; use .png or .tif");

  unsigned char* buffer = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&codec, &buffer, &size);
  jpeg_start_compress(&codec, TRUE);
  for (int y = 0; y < image.height; ++y) {
    auto* row = const_cast<unsigned char*>(&image.data[y * image.row_bytes()]);
    jpeg_write_scanlines(&codec, &row, 1);
  }
  jpeg_finish_compress(&codec);
  const std::unique_ptr<unsigned char, void (*)(void*)> owner(buffer, std::free);
  return {reinterpret_cast<const char*>(buffer), size};
}

}  // namespace axmed
