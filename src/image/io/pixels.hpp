/// Conversions between ways of storing the same picture, and queries about an image's channels. Each conversion accepts
/// any sample type. Except for premultiplied(), a conversion returns the image unchanged if the image does not need it.
#pragma once

#include <bit>

#include "axmed/image.hpp"

namespace axmed {

/// Rotates and mirrors the pixels as the image's orientation says, and resets the orientation to 1.
[[nodiscard]] Image upright(Image image);

/// Scales the samples so that white is the maximum of the sample type, instead of `image.white`.
[[nodiscard]] Image at_full_range(Image image);

/// Converts premultiplied alpha to straight alpha, by dividing the colours by alpha. Pixels with alpha 0 are unchanged.
[[nodiscard]] Image with_straight_alpha(Image image);
/// Multiplies the colours by alpha. The image must have straight alpha.
[[nodiscard]] Image premultiplied(Image image);

/// Recomputes the alpha of an image with a colour key: pixels of the key's colour become transparent, and all other
/// pixels opaque.
[[nodiscard]] Image with_alpha_from_key(Image image);

/// Returns the image's channel layout. A plain grey or RGB image stores no layout and gets a default one, whose
/// `colours` member is meaningless.
[[nodiscard]] inline ChannelLayout layout_of(const Image& image) {
  return image.metadata.channels.value_or(ChannelLayout{.extras = image.format.alpha ? 1 : 0});
}

/// Returns the number of colour channels, which come before alpha and any other extra channels.
[[nodiscard]] inline int colours_of(const Image& image) { return image.format.channels - layout_of(image).extras; }

/// Returns the bit depth: the bits that `image.white` needs if it is set, and otherwise all the bits of a sample.
[[nodiscard]] inline int depth_of(const Image& image) {
  return static_cast<int>(image.white != 0 ? std::bit_width(static_cast<unsigned>(image.white))
                                           : 8 * image.format.sample_bytes());
}

/// Returns whether the last channel has the same value in every pixel.
[[nodiscard]] bool has_uniform_alpha(const Image& image);

/// Returns the error message for an image with several channels that is given as a raw Bayer image.
[[nodiscard]] inline std::string not_raw(int channels) {
  return "`bayer` is for raw pixels, which have one channel, and these have " + std::to_string(channels);
}

}  // namespace axmed
