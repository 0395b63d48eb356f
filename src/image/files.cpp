#include "formats/files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "image/codecs.hpp"

namespace axmed {
namespace {

using namespace std::string_view_literals;

enum class Kind { png, jpeg, tiff, pnm };
constexpr std::array kind_names{"PNG", "JPEG", "TIFF", "PGM or PPM"};

std::optional<Kind> kind_by_name(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".png") return Kind::png;
  if (extension == ".jpg" || extension == ".jpeg") return Kind::jpeg;
  if (extension == ".tif" || extension == ".tiff") return Kind::tiff;
  if (extension == ".pgm" || extension == ".ppm" || extension == ".pnm" || extension == ".pbm") return Kind::pnm;
  return std::nullopt;
}

Kind kind_by_content(std::string_view bytes) {
  if (bytes.empty()) throw InputError("the file is empty");
  if (bytes.starts_with("\x89PNG")) return Kind::png;
  if (bytes.starts_with("\xff\xd8\xff")) return Kind::jpeg;
  for (const std::string_view start : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
    if (bytes.starts_with(start)) return Kind::tiff;
  }
  if (bytes.size() > 1 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6') return Kind::pnm;
  throw InputError("this is not a PNG, JPEG, TIFF, PBM, PGM or PPM image");
}

/// Why a kind of file cannot hold an image, if it cannot.
const char* loss(Kind kind, PixelFormat format, const std::string& extension) {
  if (format.alpha != (format.channels % 2 == 0)) return "a file holds grey or RGB, with or without alpha";
  if (kind == Kind::tiff) return nullptr;
  if (format.type == SampleType::float32) return "only .tif holds floating-point samples";
  if (kind == Kind::png) return nullptr;
  if (format.alpha) return "this format has no alpha; use .png or .tif";
  if (kind == Kind::jpeg) return format.type == SampleType::uint8 ? nullptr : "JPEG has only 8 bits; use .png or .tif";
  if (extension == ".pbm") return "PBM has only 1 bit; use .pgm";
  if (extension == ".pgm" && format.channels != 1) return "PGM is grey, and the image is in colour; use .ppm";
  if (extension == ".ppm" && format.channels != 3) return "PPM is in colour, and the image is grey; use .pgm";
  return nullptr;
}

Kind output_kind(PixelFormat format, const std::filesystem::path& path) {
  const std::optional<Kind> kind = kind_by_name(path);
  if (!kind)
    throw InputError(
        fmt::format("{}: the extension picks the format; use .png, .jpg, .tif, .pgm or .ppm", path.string()));
  if (const char* reason = loss(*kind, format, extension_of(path)))
    throw InputError(fmt::format("{}: {}", path.string(), reason));
  return *kind;
}

}  // namespace

bool has_image_extension(const std::filesystem::path& path) { return kind_by_name(path).has_value(); }

Image image_of_size(std::uint64_t width, std::uint64_t height, PixelFormat format) {
  if (width == 0 || height == 0) throw InputError(fmt::format("the image is {}x{}, and has no pixels", width, height));
  if (width > max_pixels || height > max_pixels || width * height > max_pixels) {
    throw LimitError(
        fmt::format("the image is {}x{}, which is past the limit of {} pixels", width, height, max_pixels));
  }
  return {static_cast<int>(width), static_cast<int>(height), format};
}

void check_image(const Image& image) {
  if (image.width < 1 || image.height < 1 || image.data.size() != image.row_bytes() * image.height) {
    throw InputError("the image is empty, or its data does not match its size");
  }
}

void check_image_output(PixelFormat format, const std::filesystem::path& path) {
  output_kind(format, path);
  check_writable(path);
}

Image decode_image(std::string_view bytes, const std::filesystem::path& name, std::optional<int> page) {
  try {
    const Kind kind = kind_by_content(bytes);
    if (const Kind named = kind_by_name(name).value_or(kind); named != kind) {
      throw InputError(fmt::format("the name says {}, but the content is {}; rename the file",
                                   kind_names.at(static_cast<int>(named)), kind_names.at(static_cast<int>(kind))));
    }
    if (kind == Kind::tiff) return decode_tiff(bytes, page);
    if (page.value_or(1) != 1) throw InputError("the file has only one page");
    return kind == Kind::png ? decode_png(bytes) : kind == Kind::jpeg ? decode_jpeg(bytes) : decode_pnm(bytes);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name.string(), error.what()));
  } catch (const LimitError& error) {
    throw LimitError(fmt::format("{}: {}", name.string(), error.what()));
  }
}

Image read_image(const std::filesystem::path& path, std::optional<int> page) {
  return decode_image(read_file(path, std::size_t{4} << 30), path, page);
}

void write_image(const Image& image, const std::filesystem::path& path) {
  check_image(image);
  constexpr std::array encoders{encode_png, encode_jpeg, encode_tiff, encode_pnm};
  const auto encode = encoders.at(static_cast<int>(output_kind(image.format, path)));
  try {
    write_file(path, encode(image));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

Image filter(const Network& net, const Image& image, const FilterParams& params) {
  check_image(image);
  if (image.white != 0 && params.border_value > image.white) {
    throw InputError(
        fmt::format("the border value {} is above the image's maximum, {}", params.border_value, image.white));
  }
  Image result{image.width, image.height, image.format, std::vector<unsigned char>(image.data.size()), image.white};
  const auto stride = static_cast<std::ptrdiff_t>(image.row_bytes());
  Filter(net, image.format, params)
      .apply(image.data.data(), stride, result.data.data(), stride, image.width, image.height);
  return result;
}

}  // namespace axmed
