/// Converts images to planes and back, walks through the user's files and folders, and crops and filters planes.
#include "image/study/plane.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "image/io/codecs.hpp"
#include "image/io/pixels.hpp"
#include "image/io/samples.hpp"
#include "support/files.hpp"
#include "support/large.hpp"

namespace axmed {

namespace {

/// Gives `made` the size and range of `plane`, and reserves memory for the values. `made` keeps its existing buffer.
void make_like(const Plane& plane, Plane& made) {
  made = {plane.width, plane.height, std::move(made.values), plane.black, plane.white, plane.whole};
  reserve_large(made.values, plane.values.size());
}

/// Extracts one of the four colour planes of a Bayer mosaic: every second pixel of every second row, from (left, top).
Plane bayer_plane(const Plane& mosaic, int left, int top) {
  if (std::min(mosaic.width, mosaic.height) < 2) throw InputError("a Bayer image has at least 2x2 pixels");
  Plane plane{
      (mosaic.width + 1 - left) / 2, (mosaic.height + 1 - top) / 2, {}, mosaic.black, mosaic.white, mosaic.whole};
  for (int y = top; y < mosaic.height; y += 2) {
    for (int x = left; x < mosaic.width; x += 2) plane.values.push_back(mosaic.at(x, y));
  }
  return plane;
}

}  // namespace

Plane to_plane(const Image& image) {
  if (image.metadata.channels || is_wide(image.format.type))
    throw InputError("only grey and RGB images, of floats or up to 16 bits, can be scored");
  Plane plane{image.width, image.height, std::vector<float>(std::size_t{1} * image.width * image.height)};
  with_sample(image.format.type, [&]<class Sample>(Sample) {
    using Limits = std::numeric_limits<Sample>;
    plane.whole = Limits::is_integer;
    plane.black = plane.whole ? static_cast<float>(Limits::lowest()) : 0;
    plane.white = image.white != 0 ? static_cast<float>(image.white)
                  : plane.whole    ? static_cast<float>(Limits::max())
                                   : 1;
    for (std::size_t i = 0; i < plane.values.size(); ++i) {
      const auto sample = [&](int c) {
        return static_cast<double>(sample_at<Sample>(&image.data[i * image.format.pixel_bytes()], c));
      };
      const double grey =
          image.format.channels > 2 ? 0.299 * sample(0) + 0.587 * sample(1) + 0.114 * sample(2) : sample(0);
      if (!(std::abs(grey) <= std::numeric_limits<float>::max()))
        throw InputError("the image has a sample that is NaN, infinite or too large, so it cannot be scored");
      plane.values[i] = static_cast<float>(Limits::is_integer && image.format.channels > 2 ? std::round(grey) : grey);
      plane.black = std::min(plane.black, plane.values[i]);
      plane.white = std::max(plane.white, plane.values[i]);
    }
  });
  return plane;
}

std::vector<Pictures> each_picture(const std::vector<Pictures>& images, std::size_t most) {
  std::vector<Pictures> all;
  for (const Pictures& pictures : images) {
    const auto* const path = std::get_if<std::filesystem::path>(&pictures);
    if (std::error_code error; path == nullptr || !std::filesystem::is_directory(*path, error)) {
      all.push_back(pictures);
      continue;
    }
    const auto found = files_in(*path, has_image_extension);
    if (found.empty())
      throw InputError(fmt::format("{}: the folder has no PNG, JPEG, TIFF, BMP, PGM or PPM file", path->string()));
    all.insert(all.end(), found.begin(), found.end());
  }
  if (all.size() <= most) return all;
  std::vector<Pictures> some;
  some.reserve(most);
  for (std::size_t i = 0; i < most; ++i) some.push_back(std::move(all[(2 * i + 1) * all.size() / (2 * most)]));
  return some;
}

void for_each_plane(const std::vector<Pictures>& images, Raw raw,
                    const std::function<void(const std::filesystem::path&, const Plane&)>& visit) {
  for (int number = 0; const Pictures& picture : each_picture(images)) {
    const auto* const given = std::get_if<Image>(&picture);
    ++number;
    if (given != nullptr) check_image(*given);
    const std::filesystem::path name = given != nullptr ? std::filesystem::path(fmt::format("image {}", number))
                                                        : std::get<std::filesystem::path>(picture);
    const Image read = given != nullptr ? Image() : read_image(name);
    try {
      const Image& image = given != nullptr ? *given : read;
      if (raw != Raw::no && image.format.channels > 1) throw InputError(not_raw(image.format.channels));
      const Plane plane = to_plane(image);
      if (raw != Raw::planes) visit(name, plane);
      for (int i = 0; raw == Raw::planes && i < planes_in(raw); ++i) visit(name, bayer_plane(plane, i % 2, i / 2));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", name.string(), error.what()));
    }
  }
}

Plane part_of(const Plane& plane, int left, int top, int width, int height) {
  Plane part{width, height, {}, plane.black, plane.white, plane.whole};
  for (int y = top; y < top + height; ++y) {
    const float* const row = &plane.values[std::size_t{1} * y * plane.width + left];
    part.values.insert(part.values.end(), row, row + width);
  }
  return part;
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

Plane filtered(const Filter& filter, const Plane& plane, Plane spent) {
  Plane result = std::move(spent);
  make_like(plane, result);
  result.values.resize(plane.values.size());
  const auto stride = static_cast<std::ptrdiff_t>(sizeof(float) * plane.width);
  filter.apply(plane.values.data(), stride, result.values.data(), stride, plane.width, plane.height);
  return result;
}

}  // namespace axmed
