/// Grey images as floats, in which the study of noise works whatever the files held.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "axmed/study.hpp"

namespace axmed {

struct Plane {
  int width = 0;
  int height = 0;
  std::vector<float> values;
  float black = 0;
  float white = 255;
  bool whole = true;  ///< Whether its values are whole numbers.

  /// The bits of its values, if they are whole numbers.
  [[nodiscard]] int depth() const {
    return whole ? static_cast<int>(std::bit_width(static_cast<unsigned>(white - black))) : 0;
  }
  [[nodiscard]] float at(int x, int y) const { return values[std::size_t{1} * y * width + x]; }
};

/// Colour becomes BT.601 luma. A float image's range is 0 to 1, widened to hold its values. Throws InputError for a
/// sample that is not finite.
[[nodiscard]] Plane to_plane(const Image& image);

/// With each folder's images in its place, in order of name. Of more than `most`, so many are taken at even steps.
[[nodiscard]] std::vector<Pictures> each_picture(const std::vector<Pictures>& images, std::size_t most = SIZE_MAX);

/// Whether images are Bayer mosaics, and if so whether each is taken as its four planes.
enum class Raw { no, whole, planes };
[[nodiscard]] inline Raw raw_of(const StudyParams& params) { return params.bayer ? Raw::planes : Raw::no; }
[[nodiscard]] inline int planes_in(Raw raw) { return raw == Raw::planes ? 4 : 1; }

/// Reads each image in turn. An InputError gains the image's name.
void for_each_plane(const std::vector<Pictures>& images, Raw raw,
                    const std::function<void(const std::filesystem::path&, const Plane&)>& visit);

[[nodiscard]] Plane part_of(const Plane& plane, int left, int top, int width, int height);
/// Likewise, in 8 bits.
[[nodiscard]] Image crop(const Plane& plane, int left, int top, int width, int height);

/// The filter is for one channel of floats. The result takes over the memory of `spent`.
[[nodiscard]] Plane filtered(const Filter& filter, const Plane& plane, Plane spent = {});

}  // namespace axmed
