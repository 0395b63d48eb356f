/// One decoder and one encoder for each image file format, and the checks that they share. The error messages of the
/// decoders and encoders do not name the file; the caller adds the name.
#pragma once

#include <string>
#include <string_view>

#include "axmed/image.hpp"

namespace axmed {

/// Each decoder takes the bytes of a whole file. `page` counts from 1, and selects a frame of an animated PNG file or a
/// page of a TIFF file.
[[nodiscard]] Image decode_png(std::string_view bytes, std::optional<int> page);
[[nodiscard]] Image decode_jpeg(std::string_view bytes);
[[nodiscard]] Image decode_tiff(std::string_view bytes, std::optional<int> page);
[[nodiscard]] Image decode_pnm(std::string_view bytes);
[[nodiscard]] Image decode_bmp(std::string_view bytes);

/// Each encoder returns the bytes of a whole file. The caller must have checked that the format can hold the image, as
/// write_image() does.
[[nodiscard]] std::string encode_png(const Image& image);
[[nodiscard]] std::string encode_jpeg(const Image& image);
[[nodiscard]] std::string encode_tiff(const Image& image);
[[nodiscard]] std::string encode_pnm(const Image& image);
[[nodiscard]] std::string encode_bmp(const Image& image);

/// Returns whether the image's ICC profile can be stored in a PNG file. PNG cannot store a malformed profile, or a
/// profile whose colour space (grey or RGB) differs from the image's.
[[nodiscard]] bool png_takes_profile(const Image& image);
/// Returns whether the image is written to TIFF with packed samples of 9 to 15 bits, which preserves `image.white`.
/// This requires `metadata.packed`, and white = 2^bits - 1.
[[nodiscard]] bool tiff_packs(const Image& image);
/// The size in bytes of the largest Exif block that fits in one JPEG segment.
inline constexpr std::size_t most_jpeg_exif = 65527;

/// Detects the format from the content, and decodes the image. Throws InputError if the extension of `name` stands for
/// a different format. Error messages start with `name`.
[[nodiscard]] Image decode_image(std::string_view bytes, const std::filesystem::path& name, std::optional<int> page);

/// Returns an image of this size and format, with `data` still empty. Throws InputError if the image has no pixels, and
/// LimitError if it has too many pixels, channels or bytes.
[[nodiscard]] Image image_of_size(std::uint64_t width, std::uint64_t height, PixelFormat format);

/// Reserves memory for the image's data, but no more than a file of `file_bytes` bytes is likely to fill. The size in a
/// header cannot be trusted, since a tiny file can claim a huge image.
void reserve_for(Image& image, std::size_t file_bytes);

/// Throws InputError unless `page` is from 1 to `pages`. `page` may be omitted only if the file has a single page.
void check_page(std::optional<int> page, int pages);

/// Throws InputError if the image is empty, if its data does not match its size, or if its orientation or channel
/// layout is invalid.
void check_image(const Image& image);

/// Returns whether the bytes begin a TIFF file, and the name's extension stands for no other format.
[[nodiscard]] bool is_tiff(std::string_view bytes, const std::filesystem::path& name);
/// The limit on the size of a file that is read into memory whole.
inline constexpr std::size_t largest_image_file = std::size_t{4} << 30;

/// Returns work(), and puts `place` at the start of the message of an InputError or a LimitError.
template <class Work>
decltype(auto) naming_errors(const std::string& place, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(place + ": " + error.what());
  } catch (const Cancelled&) {
    throw;
  } catch (const LimitError& error) {
    throw LimitError(place + ": " + error.what());
  }
}

[[nodiscard]] bool has_image_extension(const std::filesystem::path& path);

/// The error message for a truncated file.
inline constexpr const char* cut_short = "the file is cut short";

}  // namespace axmed
