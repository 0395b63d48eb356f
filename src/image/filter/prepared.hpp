/// A filter whose parameters have been checked and whose method has been chosen. The public Filter class applies it to
/// strided buffers, and ImageFilter applies it to images.
#pragma once

#include <variant>

#include "image/filter/task.hpp"

namespace axmed {

/// What a filter computes.
using FilterKind = std::variant<Network, RankWindow>;

class PreparedFilter {
 public:
  /// Throws InputError if a parameter is invalid, or does not suit the format.
  PreparedFilter(const FilterKind& kind, PixelFormat format, const FilterParams& params);

  /// Computes `images` output images, on several threads if that pays. `image_at` returns the buffers of each. All must
  /// have the same size, which must not be 0.
  void run(std::int64_t images, const std::function<Buffers(std::int64_t)>& image_at) const;

  [[nodiscard]] const FilterTask& task() const { return task_; }
  /// Returns the window's extents along the axes that run from image to image, outermost first.
  [[nodiscard]] std::span<const Side> depths() const { return std::span(sides_).first(sides_.size() - 2); }

 private:
  std::vector<Side> sides_;
  FilterTask task_;
  FilterMethod method_;
  int threads_;
  bool drops_bits_;
};

/// Returns the bytes of the sample that has this value, or nothing if the type has none. A float is rounded. A 64-bit
/// integer must be one that no other integer rounds to as a double, or else the least or the greatest of its type.
[[nodiscard]] std::optional<std::vector<unsigned char>> no_data_sample(SampleType type, double value);

}  // namespace axmed
