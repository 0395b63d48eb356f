#include "image/plane.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "network/random.hpp"

namespace axmed {
namespace {

template <class Sample>
double sample_at(const Image& image, std::size_t index) {
  Sample sample{};
  std::memcpy(&sample, &image.data[index * sizeof(Sample)], sizeof(Sample));
  return sample;
}

}  // namespace

Plane to_plane(const Image& image) {
  const SampleType type = image.format.type;
  const auto sample = type == SampleType::uint8    ? sample_at<std::uint8_t>
                      : type == SampleType::uint16 ? sample_at<std::uint16_t>
                                                   : sample_at<float>;
  Plane plane{image.width, image.height, std::vector<float>(std::size_t{1} * image.width * image.height)};
  plane.whole = type != SampleType::float32;
  plane.white = static_cast<float>(image.white != 0            ? image.white
                                   : type == SampleType::uint8 ? 255
                                   : plane.whole               ? 65535
                                                               : 1);
  for (std::size_t i = 0; i < plane.values.size(); ++i) {
    const std::size_t first = i * image.format.channels;
    double grey = sample(image, first);
    if (image.format.channels > 2)
      grey = 0.299 * grey + 0.587 * sample(image, first + 1) + 0.114 * sample(image, first + 2);
    if (!std::isfinite(grey))
      throw InputError("the image has a sample that is NaN or infinite, so it cannot be scored");
    plane.values[i] = static_cast<float>(plane.whole ? std::round(grey) : grey);
    plane.black = std::min(plane.black, plane.values[i]);
    plane.white = std::max(plane.white, plane.values[i]);
  }
  return plane;
}

Image crop(const Plane& plane, int left, int top, int width, int height) {
  Image image{width, height};
  const double scale = 255 / (static_cast<double>(plane.white) - plane.black);
  for (int y = top; y < top + height; ++y) {
    for (int x = left; x < left + width; ++x) {
      image.data.push_back(
          static_cast<unsigned char>(std::lround((static_cast<double>(plane.at(x, y)) - plane.black) * scale)));
    }
  }
  return image;
}

Plane filtered(const Filter& filter, const Plane& plane) {
  Plane result = plane;
  const auto stride = static_cast<std::ptrdiff_t>(sizeof(float) * plane.width);
  filter.apply(plane.values.data(), stride, result.values.data(), stride, plane.width, plane.height);
  return result;
}

Plane with_noise(Plane plane, Noise noise, double level, std::uint64_t seed) {
  Random random(seed);
  const double range = static_cast<double>(plane.white) - plane.black;
  for (float& value : plane.values) {
    if (random.unit() > level) continue;
    if (noise == Noise::salt_and_pepper) {
      value = random.coin() ? plane.white : plane.black;
    } else {
      value = static_cast<float>(plane.whole ? random.below(static_cast<int>(range) + 1)
                                             : plane.black + range * random.unit());
    }
  }
  return plane;
}

}  // namespace axmed
