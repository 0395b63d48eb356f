/// Other ways to hold the same picture. Each takes an image of any kind, and leaves one that does not need it as it is.
#pragma once

#include <bit>

#include "axmed/image.hpp"

namespace axmed {

/// Turned and mirrored as its orientation says.
[[nodiscard]] Image upright(Image image);

/// With the type's own maximum as white.
[[nodiscard]] Image at_full_range(Image image);

[[nodiscard]] Image with_straight_alpha(Image image);
/// For an image with straight alpha.
[[nodiscard]] Image premultiplied(Image image);

/// Makes the pixels of the key's colour transparent, and all others opaque.
[[nodiscard]] Image with_alpha_from_key(Image image);

/// Also for plain grey or RGB, of which only the extras then count.
[[nodiscard]] inline ChannelLayout layout_of(const Image& image) {
  return image.metadata.channels.value_or(ChannelLayout{.extras = image.format.alpha ? 1 : 0});
}

/// The channels that come before alpha and any others.
[[nodiscard]] inline int colours_of(const Image& image) { return image.format.channels - layout_of(image).extras; }

/// The bits that its white needs.
[[nodiscard]] inline int depth_of(const Image& image) {
  return static_cast<int>(image.white != 0 ? std::bit_width(static_cast<unsigned>(image.white))
                                           : 8 * image.format.sample_bytes());
}

[[nodiscard]] bool has_uniform_alpha(const Image& image);

/// What to say of a colour image that is to be taken for a raw one.
[[nodiscard]] inline std::string not_raw(int channels) {
  return "`bayer` is for raw pixels, which have one channel, and these have " + std::to_string(channels);
}

}  // namespace axmed
