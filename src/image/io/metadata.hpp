/// What several kinds of file share in saying how a picture is to be shown: Exif, through libexif, and colour profiles,
/// through Little CMS.
#pragma once

#include <string>
#include <string_view>

#include "axmed/image.hpp"

namespace axmed {

/// What stands before an Exif block in a JPEG file.
inline constexpr std::string_view exif_heading{"Exif\0\0", 6};

/// Takes the orientation, and the resolution if there is none yet. Keeps the block if it holds anything else.
void read_exif(std::string_view block, Metadata& metadata);

/// The block that was kept, or a new one, with this orientation. Empty if there is nothing to say.
[[nodiscard]] std::string exif_block(const Metadata& metadata);

/// For formats that have no gamma: the image's profile, or else one made of its gamma and chromaticities. Empty if
/// those are absent or stand for sRGB.
[[nodiscard]] std::string profile_of(const Image& image);

/// Pixels to the metre, across and down. For a resolution without a unit, numbers in the same ratio.
[[nodiscard]] std::array<std::uint32_t, 2> per_metre(const Resolution& resolution);

/// Sets the resolution, unless it is void or says only that pixels are square.
void set_resolution(Metadata& metadata, Resolution resolution);

/// Adds to what was not read, once.
void leave_unread(Metadata& metadata, std::string_view what);

}  // namespace axmed
