/// A mosaic is a single plane made of small noisy tiles from many images. A network can be scored on a mosaic in a
/// fraction of a millisecond, which lets place() try thousands of arrangements of the network's inputs.
#pragma once

#include "image/filter/kernel.hpp"
#include "image/study/study.hpp"

namespace axmed {

/// Tiles sampled from all over the images. The training tiles and the held-out tiles share no pixel.
struct Tiles {
  std::vector<Plane> training;
  std::vector<Plane> held_out;
};

/// Cuts tiles of one common size from the images. Throws InputError for an image that is too small.
[[nodiscard]] Tiles cut_tiles(const StudyParams& params);

/// Compiles the unrolled network into a kernel for floats that reads each input through a separate pointer. The same
/// kernel therefore serves every arrangement of the inputs.
[[nodiscard]] Kernel kernel_of(const Network& net);

class Mosaic {
 public:
  /// Stacks `count` tiles vertically, cycling through `tiles` and through the noise conditions. Also computes the
  /// output of the exact filter for this window and rank.
  Mosaic(const std::vector<Plane>& tiles, std::size_t count, const std::vector<Condition>& conditions,
         std::uint64_t seed, Window window, int rank);

  /// Returns the SSIM between the kernel's output and the exact filter's output. Input i of the kernel reads position
  /// `places[i]` of the window, with positions numbered row by row. `output` is scratch memory.
  [[nodiscard]] double ssim_of(const Kernel& kernel, const std::vector<int>& places, Plane& output) const;

 private:
  /// Filters the whole mosaic into `output`, with one call of the kernel.
  void run(const Kernel& kernel, const std::vector<int>& places, Plane& output) const;

  Window window_;
  std::ptrdiff_t margin_;  ///< The number of zeros before the pixels in noisy_, and also after them.
  /// The noisy pixels, scaled to the range 0 to 1. They are filtered as one long row, so a window at the end of a row
  /// continues into the next row. That is just one more seam, like those between tiles, and needs no border handling.
  std::vector<float> noisy_;
  Plane exact_;  ///< The exact filter's output.
};

}  // namespace axmed
