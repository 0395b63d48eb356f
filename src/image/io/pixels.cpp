/// Implements the conversions of pixels.hpp. Those that change sample values work in doubles, so that one piece of code
/// serves every sample type.
#include "image/io/pixels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// Calls `change(pixel, white)` for each pixel, where `pixel` holds the samples as doubles, and stores the changed
/// samples. Integer samples are rounded and clamped to the range from the type's minimum to `white`.
template <class Change>
void change_pixels(Image& image, const Change& change) {
  with_sample(image.format.type, [&]<class Sample>(Sample) {
    using Limits = std::numeric_limits<Sample>;
    // The maximum of an integer type. A double cannot represent the maximum of a 64-bit type, so this takes the largest
    // whole double below 2^digits.
    const double most = std::floor(std::nextafter(std::ldexp(1, Limits::digits), 0));
    const double white = image.white != 0 ? image.white : Limits::is_integer ? most : 1;
    std::vector<double> pixel(image.format.channels);
    for (std::size_t at = 0; at < image.data.size(); at += image.format.pixel_bytes()) {
      for (int c = 0; c < image.format.channels; ++c)
        pixel[c] = static_cast<double>(sample_at<Sample>(&image.data[at], c));
      change(pixel, white);
      for (int c = 0; c < image.format.channels; ++c) {
        if (Limits::is_integer)
          pixel[c] = std::clamp(std::round(pixel[c]), static_cast<double>(Limits::lowest()), white);
        set_sample(&image.data[at], c, static_cast<Sample>(pixel[c]));
      }
    }
  });
}

}  // namespace

Image upright(Image image) {
  const int orientation = std::exchange(image.metadata.orientation, 1);
  if (orientation == 1) return image;
  // Each of the 8 Exif orientations is a combination of mirroring x, mirroring y, and then swapping the two axes.
  const bool transposed = orientation > 4;
  const bool from_right = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
  const bool from_bottom = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  const std::size_t pixel = image.format.pixel_bytes();
  std::vector<unsigned char> data(image.data.size());
  for (std::size_t y = 0; std::cmp_less(y, image.height); ++y) {
    for (std::size_t x = 0; std::cmp_less(x, image.width); ++x) {
      const std::size_t along = from_right ? image.width - 1 - x : x;
      const std::size_t down = from_bottom ? image.height - 1 - y : y;
      std::copy_n(&image.data[(y * image.width + x) * pixel], pixel,
                  &data[(transposed ? along * image.height + down : down * image.width + along) * pixel]);
    }
  }
  image.data = std::move(data);
  if (transposed) std::swap(image.width, image.height);
  if (auto& resolution = image.metadata.resolution; transposed && resolution) std::swap(resolution->x, resolution->y);
  return image;
}

Image at_full_range(Image image) {
  const int old_white = std::exchange(image.white, 0);
  if (old_white == 0) return image;
  change_pixels(image, [old_white](std::vector<double>& pixel, double white) {
    for (double& sample : pixel) sample = sample * white / old_white;
  });
  return image;
}

Image with_straight_alpha(Image image) {
  if (!image.format.alpha || image.metadata.alpha != Alpha::premultiplied) return image;
  image.metadata.alpha = Alpha::straight;
  change_pixels(image, [colours = colours_of(image)](std::vector<double>& pixel, double white) {
    for (int c = 0; c < colours && pixel.back() > 0; ++c) pixel[c] = pixel[c] * white / pixel.back();
  });
  return image;
}

Image premultiplied(Image image) {
  image.metadata.alpha = Alpha::premultiplied;
  change_pixels(image, [colours = colours_of(image)](std::vector<double>& pixel, double white) {
    for (int c = 0; c < colours; ++c) pixel[c] = pixel[c] * pixel.back() / white;
  });
  return image;
}

Image with_alpha_from_key(Image image) {
  if (!image.format.alpha || image.metadata.alpha != Alpha::keyed) return image;
  change_pixels(image, [&key = image.metadata.key](std::vector<double>& pixel, double white) {
    pixel.back() = std::equal(pixel.begin(), pixel.end() - 1, key.begin()) ? 0 : white;
  });
  return image;
}

bool has_uniform_alpha(const Image& image) {
  const std::size_t pixel = image.format.pixel_bytes();
  const std::size_t first = pixel - image.format.sample_bytes();
  for (std::size_t at = first; at < image.data.size(); at += pixel) {
    if (std::memcmp(&image.data[at], &image.data[first], image.format.sample_bytes()) != 0) return false;
  }
  return true;
}

}  // namespace axmed
