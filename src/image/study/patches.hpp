/// Small, fair samples of many pictures.
#pragma once

#include "image/study/plane.hpp"

namespace axmed {

/// Patches with their noise, spread evenly over the pictures, over the lines of each, and over the kinds and levels of
/// noise. A picture that is too small is reflected. At most one picture is read for each patch, and one at a time.
/// Without any, they are of the built-in one.
[[nodiscard]] std::vector<Plane> noisy_patches(StudyParams params, Raw raw, int count, int width, int height);

}  // namespace axmed
