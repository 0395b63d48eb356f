/// One decoder and one encoder for each kind of image file. Their errors do not name the file; the caller adds that.
#pragma once

#include <string>
#include <string_view>

#include "axmed/image.hpp"

namespace axmed {

[[nodiscard]] Image decode_png(std::string_view bytes);
[[nodiscard]] Image decode_jpeg(std::string_view bytes);
[[nodiscard]] Image decode_tiff(std::string_view bytes, std::optional<int> page);
[[nodiscard]] Image decode_pnm(std::string_view bytes);

[[nodiscard]] std::string encode_png(const Image& image);
[[nodiscard]] std::string encode_jpeg(const Image& image);
[[nodiscard]] std::string encode_tiff(const Image& image);
[[nodiscard]] std::string encode_pnm(const Image& image);

/// Tells the kind from the content, and checks it against the name's extension.
[[nodiscard]] Image decode_image(std::string_view bytes, const std::filesystem::path& name, std::optional<int> page);

/// An image without data as yet. Throws if its size is past the limit.
[[nodiscard]] Image image_of_size(std::uint64_t width, std::uint64_t height, PixelFormat format);

/// Throws InputError if the data does not match the size.
void check_image(const Image& image);

/// Throws what write_image() would for an image of this format.
void check_image_output(PixelFormat format, const std::filesystem::path& path);

[[nodiscard]] bool has_image_extension(const std::filesystem::path& path);

inline constexpr const char* cut_short = "the file is cut short";

}  // namespace axmed
