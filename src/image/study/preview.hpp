/// The picture that `--preview` writes: rows of enlarged crops, in which a person can compare a filter with the median.
#pragma once

#include <array>

#include "image/study/plane.hpp"

namespace axmed {

/// One part of a picture: clean, noisy, after the exact filter, and after the filter that is being judged.
struct Comparison {
  std::string caption;
  std::array<Plane, 4> crops;
};

/// Returns an 8-bit grey picture with one row for each comparison.
[[nodiscard]] Image preview_of(const std::vector<Comparison>& rows);

}  // namespace axmed
