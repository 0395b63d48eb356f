/// One decoder and one encoder for each kind of image file. Their errors do not name the file; the caller adds that.
#pragma once

#include <string>
#include <string_view>

#include "axmed/image.hpp"

namespace axmed {

[[nodiscard]] Image decode_png(std::string_view bytes, std::optional<int> page);
[[nodiscard]] Image decode_jpeg(std::string_view bytes);
[[nodiscard]] Image decode_tiff(std::string_view bytes, std::optional<int> page);
[[nodiscard]] Image decode_pnm(std::string_view bytes);
[[nodiscard]] Image decode_bmp(std::string_view bytes);

[[nodiscard]] std::string encode_png(const Image& image);
[[nodiscard]] std::string encode_jpeg(const Image& image);
[[nodiscard]] std::string encode_tiff(const Image& image);
[[nodiscard]] std::string encode_pnm(const Image& image);
[[nodiscard]] std::string encode_bmp(const Image& image);

/// PNG has no place for a profile that is unsound, or for other colours than the image's.
[[nodiscard]] bool png_takes_profile(const Image& image);
/// Whether TIFF keeps the image's own maximum, by having just the bits for that.
[[nodiscard]] bool tiff_packs(const Image& image);
inline constexpr std::size_t most_jpeg_exif = 65527;

/// Tells the kind from the content, and checks it against the name's extension.
[[nodiscard]] Image decode_image(std::string_view bytes, const std::filesystem::path& name, std::optional<int> page);

/// An image without data as yet. Throws if its size is past the limit.
[[nodiscard]] Image image_of_size(std::uint64_t width, std::uint64_t height, PixelFormat format);

/// Makes room for the data, as far as a file of this size is likely to fill it: a header's word is not enough.
void reserve_for(Image& image, std::size_t file_bytes);

/// Throws InputError unless `page` picks one of so many.
void check_page(std::optional<int> page, int pages);

/// Throws InputError if the data does not match the size.
void check_image(const Image& image);

[[nodiscard]] bool has_image_extension(const std::filesystem::path& path);

inline constexpr const char* cut_short = "the file is cut short";

}  // namespace axmed
