/// Filters whole images, with regard to what their metadata says: the maximum value, the kind of alpha, and the value
/// that marks pixels without data.
#pragma once

#include "image/filter/prepared.hpp"

namespace axmed {

/// An input image, with its mask if it has one.
struct Slice {
  const Image* image = nullptr;         ///< Null for an image beyond a constant border.
  const unsigned char* mask = nullptr;  ///< One byte for each sample.
};

/// Returns one byte for each sample of `image`, which is 1 where `mask` is not 0. Throws InputError if the two differ
/// in size.
[[nodiscard]] std::vector<unsigned char> mask_for(const Image& image, const Image& mask);

/// Filters a series of images. The filter is prepared again only when an image differs in kind from the one before.
class ImageFilter {
 public:
  ImageFilter(FilterKind kind, FilterParams params, const std::atomic<bool>* interrupt = nullptr)
      : kind_(std::move(kind)), params_(std::move(params)), interrupt_(interrupt) {}

  /// Returns the filtered version of slices[own]. `slices` has one image for each plane of the window, and all must
  /// have the same size and format.
  [[nodiscard]] Image operator()(std::span<const Slice> slices, int own);

 private:
  [[nodiscard]] const PreparedFilter& prepared_for(const Image& image);

  FilterKind kind_;
  FilterParams params_;
  const std::atomic<bool>* interrupt_;
  std::optional<PreparedFilter> prepared_;
  std::tuple<PixelFormat, int, std::optional<double>>
      prepared_for_;  ///< The format, the maximum and the no-data value.
};

}  // namespace axmed
