/// Reads and writes image files. This file recognises the format and calls its codec. It also decides what each format
/// can hold, and so what must be refused, converted or dropped when an image is written.
#include "support/files.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "image/io/codecs.hpp"
#include "image/io/metadata.hpp"
#include "image/io/pixels.hpp"
#include "image/io/tiff_file.hpp"
#include "support/large.hpp"

namespace axmed {
namespace {

using namespace std::string_view_literals;

/// The file formats. `kind_names`, and `encoders` in write_image(), are in the same order.
enum class FileKind { png, jpeg, tiff, pnm, bmp };
constexpr std::array kind_names{"PNG", "JPEG", "TIFF", "PGM or PPM", "BMP"};

const char* name_of(FileKind kind) { return kind_names.at(static_cast<int>(kind)); }

std::optional<FileKind> kind_by_name(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".png") return FileKind::png;
  if (extension == ".jpg" || extension == ".jpeg") return FileKind::jpeg;
  if (extension == ".tif" || extension == ".tiff") return FileKind::tiff;
  if (extension == ".pgm" || extension == ".ppm" || extension == ".pnm" || extension == ".pbm") return FileKind::pnm;
  if (extension == ".bmp") return FileKind::bmp;
  return std::nullopt;
}

FileKind kind_by_content(std::string_view bytes) {
  if (bytes.empty()) throw InputError("the file is empty");
  if (bytes.starts_with("\x89PNG")) return FileKind::png;
  if (bytes.starts_with("\xff\xd8\xff")) return FileKind::jpeg;
  if (is_tiff(bytes, {})) return FileKind::tiff;
  if (bytes.size() > 1 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '6') return FileKind::pnm;
  if (bytes.starts_with("BM")) return FileKind::bmp;
  throw InputError("this is not a PNG, JPEG, TIFF, BMP, PBM, PGM or PPM image");
}

/// Returns the reason why the format cannot hold the image's channels or sample type, or nullptr if the format can.
const char* loss(FileKind kind, const Image& image, const std::string& extension) {
  const PixelFormat format = image.format;
  if (image.metadata.channels)
    return kind == FileKind::tiff ? nullptr : "only .tif holds CMYK, Lab, or more channels than the colours and alpha";
  if (format.channels > 4 || format.alpha != (format.channels % 2 == 0))
    return "a file holds grey or RGB, with or without alpha";
  if (kind == FileKind::tiff) return nullptr;
  if (format.type != SampleType::uint8 && format.type != SampleType::uint16)
    return "only .tif holds signed or floating-point samples, or over 16 bits";
  if (kind == FileKind::png) return nullptr;
  if (format.alpha && kind != FileKind::bmp) return "this format has no alpha; use .png or .tif";
  if (format.alpha && format.channels == 2) return "BMP has no grey with alpha; use .png or .tif";
  if (kind != FileKind::pnm && format.type != SampleType::uint8) return "this format has only 8 bits; use .png or .tif";
  if (extension == ".pbm") return "PBM has only 1 bit; use .pgm";
  if (extension == ".pgm" && format.channels != 1) return "PGM is grey, and the image is in colour; use .ppm";
  if (extension == ".ppm" && format.channels != 3) return "PPM is in colour, and the image is grey; use .pgm";
  return nullptr;
}

/// Returns the format that the path's extension selects. Throws InputError if the extension is unknown, or if the
/// format cannot hold the image.
FileKind output_kind(const Image& image, const std::filesystem::path& path) {
  const std::optional<FileKind> kind = kind_by_name(path);
  if (!kind) {
    throw InputError(
        fmt::format("{}: the extension picks the format; use .png, .jpg, .tif, .bmp, .pgm or .ppm", path.string()));
  }
  if (const char* reason = loss(*kind, image, extension_of(path)))
    throw InputError(fmt::format("{}: {}", path.string(), reason));
  return *kind;
}

/// The changes that the pixels need in order to display correctly in a format that lacks some of the image's metadata.
struct Conversions {
  Conversions(const Image& image, FileKind kind)
      : turns(image.metadata.orientation != 1 && (kind == FileKind::pnm || kind == FileKind::bmp)),
        scales(image.white != 0 && kind != FileKind::pnm && (kind != FileKind::tiff || !tiff_packs(image))),
        divides(image.format.alpha && image.metadata.alpha == Alpha::premultiplied && kind != FileKind::tiff) {}

  bool turns;    ///< The format has no orientation, so the pixels are turned upright.
  bool scales;   ///< The format cannot store `image.white`, so the samples are scaled to the full range.
  bool divides;  ///< The format has no premultiplied alpha, so the colours are divided by alpha.
};

/// Names, for the user, the metadata that is lost when the image is written in this format. The list includes whatever
/// the decoder left unread.
std::vector<std::string> dropped_by(FileKind kind, const Image& image) {
  const Metadata& metadata = image.metadata;
  std::vector<std::string> dropped = metadata.unread;
  if (!metadata.profile.empty() && (kind == FileKind::pnm || (kind == FileKind::png && !png_takes_profile(image))))
    dropped.emplace_back("the colour profile");
  if (metadata.profile.empty() && kind == FileKind::pnm && !profile_of(image).empty())
    dropped.emplace_back("the gamma and chromaticities");
  if (metadata.resolution &&
      (kind == FileKind::pnm || (kind == FileKind::bmp && metadata.resolution->unit == Resolution::Unit::none))) {
    dropped.emplace_back("the resolution");
  }
  if (!metadata.exif.empty() && kind != FileKind::png &&
      (kind != FileKind::jpeg || exif_block(metadata).size() > most_jpeg_exif))
    dropped.emplace_back("the rest of the Exif data");
  if (kind == FileKind::tiff) return dropped;
  if (metadata.no_data) dropped.emplace_back("the no-data value");
  if (!std::ranges::all_of(metadata.tiff_tags, describes_stack)) dropped.emplace_back("the georeferencing");
  if (std::ranges::any_of(metadata.tiff_tags, describes_stack)) dropped.emplace_back("the tag ImageDescription");
  return dropped;
}

}  // namespace

bool is_tiff(std::string_view bytes, const std::filesystem::path& name) {
  constexpr std::array starts{"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv};
  return std::ranges::count(starts, bytes.substr(0, 4)) > 0 &&
         kind_by_name(name).value_or(FileKind::tiff) == FileKind::tiff;
}

bool has_image_extension(const std::filesystem::path& path) { return kind_by_name(path).has_value(); }

Image image_of_size(std::uint64_t width, std::uint64_t height, PixelFormat format) {
  if (width == 0 || height == 0) throw InputError(fmt::format("the image is {}x{}, and has no pixels", width, height));
  if (width > max_pixels || height > max_pixels || width * height > max_pixels) {
    throw LimitError(
        fmt::format("the image is {}x{}, which is past the limit of {} pixels", width, height, max_pixels));
  }
  if (format.channels > max_channels || width * height * format.pixel_bytes() > 32 * max_pixels) {
    throw LimitError(fmt::format("the image has {} channels, which is past the limit of {}, or of {} bytes in all",
                                 format.channels, max_channels, 32 * max_pixels));
  }
  return {static_cast<int>(width), static_cast<int>(height), format};
}

void reserve_for(Image& image, std::size_t file_bytes) {
  constexpr std::size_t likely_ratio = 64;  // Decoded bytes per byte of the file.
  reserve_large(image.data, std::min(image.row_bytes() * image.height, likely_ratio * file_bytes));
}

void check_page(std::optional<int> page, int pages) {
  if (!page && pages > 1)
    throw InputError(fmt::format("the file has several pages ({}); choose one with `page`", pages));
  if (page && (*page < 1 || *page > pages))
    throw InputError(pages == 1 ? "the file has only one page" : fmt::format("there is no page {}", *page));
}

void check_image(const Image& image) {
  if (image.width < 1 || image.height < 1 || image.data.size() != image.row_bytes() * image.height) {
    throw InputError("the image is empty, or its data does not match its size");
  }
  if (image.metadata.orientation < 1 || image.metadata.orientation > 8)
    throw InputError("an orientation is from 1 to 8");
  if (const auto& channels = image.metadata.channels) {
    const int colours = colours_of(image);
    const bool fits = channels->colours == ChannelLayout::Colours::inks
                          ? colours > 0
                          : colours == (channels->colours == ChannelLayout::Colours::grey ? 1 : 3);
    if (!fits || channels->extras < 0 || channels->after_alpha < 0 ||
        channels->after_alpha >= (image.format.alpha ? channels->extras : 1))
      throw InputError("the image's `channels` do not match its format");
  }
}

Image decode_image(std::string_view bytes, const std::filesystem::path& name, std::optional<int> page) {
  return naming_errors(name.string(), [&] {
    const FileKind kind = kind_by_content(bytes);
    if (const FileKind named = kind_by_name(name).value_or(kind); named != kind) {
      throw InputError(
          fmt::format("the name says {}, but the content is {}; rename the file", name_of(named), name_of(kind)));
    }
    if (kind == FileKind::tiff) return decode_tiff(bytes, page);
    if (kind == FileKind::png) return decode_png(bytes, page);
    check_page(page, 1);
    return kind == FileKind::bmp ? decode_bmp(bytes) : kind == FileKind::jpeg ? decode_jpeg(bytes) : decode_pnm(bytes);
  });
}

Image read_image(const std::filesystem::path& path, std::optional<int> page) {
  return decode_image(read_file(path, largest_image_file), path, page);
}

std::vector<std::string> changes_on_writing(const Image& image, const std::filesystem::path& path) {
  check_image(image);
  const FileKind kind = output_kind(image, path);
  const Conversions conversions(image, kind);
  std::vector<std::string> changes;
  if (conversions.turns)
    changes.push_back(fmt::format("{} has no orientation, so the pixels are turned upright", name_of(kind)));
  if (conversions.scales) {
    changes.push_back(fmt::format("{} has no maximum of {}, so the samples are scaled to the full range; {} keeps them",
                                  name_of(kind), image.white,
                                  tiff_packs(image)            ? ".tif"
                                  : image.format.channels == 1 ? ".pgm"
                                                               : ".ppm"));
  }
  if (conversions.divides)
    changes.push_back(fmt::format("{} has no premultiplied alpha, so the colours are divided by it", name_of(kind)));
  if (image.format.alpha && image.metadata.alpha == Alpha::unspecified && kind != FileKind::tiff)
    changes.emplace_back("the last channel had no stated meaning, and becomes alpha; .tif keeps it so");
  if (const auto dropped = dropped_by(kind, image); !dropped.empty())
    changes.push_back(fmt::format("dropped: {}", fmt::join(dropped, ", ")));
  return changes;
}

void write_image(const Image& image, const std::filesystem::path& path) {
  check_image(image);
  constexpr std::array encoders{encode_png, encode_jpeg, encode_tiff, encode_pnm, encode_bmp};
  const FileKind kind = output_kind(image, path);
  const Conversions conversions(image, kind);
  std::optional<Image> converted;
  const auto convert = [&](Image (*change)(Image)) { converted = change(std::move(converted).value_or(image)); };
  if (conversions.turns) convert(upright);
  if (conversions.scales) convert(at_full_range);
  if (conversions.divides) convert(with_straight_alpha);
  naming_errors(path.string(),
                [&] { write_file(path, encoders.at(static_cast<int>(kind))(converted ? *converted : image)); });
}

}  // namespace axmed
