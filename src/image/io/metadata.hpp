/// Metadata that several image file formats share, and that says how a picture is to be displayed: Exif data (through
/// libexif), colour profiles (through Little CMS) and the resolution.
#pragma once

#include <string>
#include <string_view>

#include "axmed/image.hpp"

namespace axmed {

/// The bytes that precede an Exif block in a JPEG file.
inline constexpr std::string_view exif_heading{"Exif\0\0", 6};

/// Copies the orientation from an Exif block into `metadata`, and also the resolution if `metadata` has none yet. The
/// block is kept in `metadata.exif` if it holds any tag other than the orientation.
void read_exif(std::string_view block, Metadata& metadata);

/// Returns the Exif block to write: `metadata.exif`, or else a new block, with its orientation set to
/// `metadata.orientation`. The result is empty if no block was kept and the orientation is the default, 1.
[[nodiscard]] std::string exif_block(const Metadata& metadata);

/// Returns the ICC profile to write in a format that cannot store a gamma. This is the image's profile if there is one,
/// or else a profile built from the image's gamma and chromaticities. No profile is built, and the result is empty, if
/// the gamma and chromaticities are absent or stand for sRGB.
[[nodiscard]] std::string profile_of(const Image& image);

/// Returns the horizontal and vertical resolution in pixels per metre. For a resolution without a unit, the result is
/// two integers in the same ratio, of which the larger is 10,000.
[[nodiscard]] std::array<std::uint32_t, 2> per_metre(const Resolution& resolution);

/// Stores the resolution in `metadata`, unless its values are not positive and finite, or it is 1:1 without a unit,
/// which says only that pixels are square.
void set_resolution(Metadata& metadata, Resolution resolution);

/// Records that the file held `what` and that the decoder did not keep it. Each name is added to `metadata.unread`
/// once.
void leave_unread(Metadata& metadata, std::string_view what);

}  // namespace axmed
