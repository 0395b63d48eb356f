/// A plane is a grey image whose pixels are floats. The code that adds noise and scores filters works on planes,
/// whatever the sample type and channels of the original files.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "axmed/study.hpp"

namespace axmed {

/// The pixels are stored row by row in `values`. `black` and `white` are the two ends of their range.
struct Plane {
  int width = 0;
  int height = 0;
  std::vector<float> values;
  float black = 0;
  float white = 255;
  bool whole = true;  ///< Whether its values are whole numbers.

  /// Returns the bit depth of the values if they are whole numbers, and otherwise 0.
  [[nodiscard]] int depth() const {
    return whole ? static_cast<int>(std::bit_width(static_cast<unsigned>(white - black))) : 0;
  }
  [[nodiscard]] float at(int x, int y) const { return values[std::size_t{1} * y * width + x]; }
};

/// Converts an image to a plane. Colour becomes BT.601 luma, and alpha is ignored. The range of a floating-point image
/// is 0 to 1, widened if necessary to include all its values. Throws InputError for a sample that is not finite, for
/// integers of more than 16 bits, and for an image that is neither grey nor RGB.
[[nodiscard]] Plane to_plane(const Image& image);

/// Returns the list with each folder replaced by the folder's image files, in order of name. If that gives more than
/// `most` pictures, `most` of them are chosen at even intervals.
[[nodiscard]] std::vector<Pictures> each_picture(const std::vector<Pictures>& images, std::size_t most = SIZE_MAX);

/// How images are treated: as ordinary images (`no`), as Bayer mosaics that are kept in one piece (`whole`), or as
/// Bayer mosaics that are split into their four colour planes (`planes`).
enum class Raw { no, whole, planes };
[[nodiscard]] inline Raw raw_of(const StudyParams& params) { return params.bayer ? Raw::planes : Raw::no; }
[[nodiscard]] inline int planes_in(Raw raw) { return raw == Raw::planes ? 4 : 1; }

/// Reads the images one at a time, and calls `visit` with the image's name and each of its planes. The image's name is
/// added to the message of any InputError, including one that `visit` throws.
void for_each_plane(const std::vector<Pictures>& images, Raw raw,
                    const std::function<void(const std::filesystem::path&, const Plane&)>& visit);

/// Copies a rectangle, which must lie within the plane.
[[nodiscard]] Plane part_of(const Plane& plane, int left, int top, int width, int height);
/// Copies a rectangle like part_of(), but as a grey image that is scaled to 8 bits.
[[nodiscard]] Image crop(const Plane& plane, int left, int top, int width, int height);

/// Applies a filter that was made for one channel of floats. The result reuses the memory of `spent`.
[[nodiscard]] Plane filtered(const Filter& filter, const Plane& plane, Plane spent = {});

}  // namespace axmed
