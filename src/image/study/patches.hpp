/// Small, representative samples of many pictures, which serve as the input data when a circuit's energy is measured.
#pragma once

#include "image/study/plane.hpp"

namespace axmed {

/// Returns `count` noisy patches of `width` by `height` pixels. The patches are spread evenly over the pictures, over
/// the rows of each picture, and over the kinds and levels of noise. A patch that extends beyond its picture is filled
/// by reflection. Pictures are read one at a time, and no more pictures are read than there are patches. If `params`
/// has no images, the patches come from built_in_picture().
[[nodiscard]] std::vector<Plane> noisy_patches(StudyParams params, Raw raw, int count, int width, int height);

}  // namespace axmed
