/// Small parts of many images, with noise, as one plane on which a network can be scored in a fraction of a
/// millisecond.
#pragma once

#include "image/filter/kernel.hpp"
#include "image/study/study.hpp"

namespace axmed {

/// Tiles from all over the images. The two kinds share no pixel.
struct Tiles {
  std::vector<Plane> training;
  std::vector<Plane> held_out;
};

/// All have the same size. Throws InputError for an image that is too small.
[[nodiscard]] Tiles cut_tiles(const StudyParams& params);

/// An ordinary network, made ready to read its inputs from anywhere.
[[nodiscard]] Kernel kernel_of(const Network& net);

class Mosaic {
 public:
  /// Takes `count` tiles, round and round, each under the next condition.
  Mosaic(const std::vector<Plane>& tiles, std::size_t count, const std::vector<Condition>& conditions,
         std::uint64_t seed, Window window, int rank);

  /// Against the exact filter, for a network whose input i reads place `places[i]` of the window. `output` is scratch.
  [[nodiscard]] double ssim_of(const Kernel& kernel, const std::vector<int>& places, Plane& output) const;

 private:
  void run(const Kernel& kernel, const std::vector<int>& places, Plane& output) const;

  Window window_;
  std::ptrdiff_t margin_;
  /// The rows run on into one another, so their ends are one more seam, and there is no border.
  std::vector<float> noisy_;
  Plane exact_;
};

}  // namespace axmed
