/// Generates the built-in test picture, and cuts noisy patches from pictures.
#include "image/study/patches.hpp"

#include <algorithm>
#include <cmath>

#include "image/filter/border.hpp"
#include "image/study/study.hpp"
#include "support/random.hpp"

namespace axmed {

/// Draws a "dead leaves" picture: random discs that hide each other, with the same total area at every scale. Such a
/// picture has the flat regions, edges and spectrum of a photograph (Lee, Mumford and Huang, 2001).
Image built_in_picture(std::uint64_t seed) {
  constexpr int side = 512;
  constexpr double least_radius = 4;
  constexpr double most_radius = 160;
  constexpr int discs = 5000;  // Enough to cover the picture several times over.
  constexpr int grain = 3;     // The amplitude of the sensor noise, in grey levels up or down.
  Random random(seed);
  std::vector<int> sharp(std::size_t{side} * side, 128);
  for (int disc = 0; disc < discs; ++disc) {
    // The probability density of the radius r is proportional to r^-3.
    const double radius = std::min(least_radius / std::sqrt(random.unit()), most_radius);
    const int centre_x = random.below(side);
    const int centre_y = random.below(side);
    const int grey = 16 + random.below(112);
    const int more = random.below(112);
    const int reach = static_cast<int>(radius);
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) {
        if (x * x + y * y <= radius * radius)
          sharp[(centre_y + y + side) % side * side + (centre_x + x + side) % side] = grey + more;
      }
    }
  }
  Image image{side, side};
  for (int i = 0; i < side * side; ++i) {
    // Blur as a lens would: the pixel has a weight of 4/8, and each of its four neighbours 1/8.
    int blurred = 0;
    for (const int step : {0, 0, 0, 0, -1, 1, -side, side}) blurred += sharp[(i + step + side * side) % (side * side)];
    image.data.push_back(static_cast<unsigned char>(blurred / 8 + random.below(2 * grain + 1) - grain));
  }
  return image;
}

std::vector<Plane> noisy_patches(StudyParams params, Raw raw, int count, int width, int height) {
  if (params.images.empty()) params.images.emplace_back(built_in_picture(params.seed));
  const std::vector<Condition> conditions = conditions_of(params);
  const std::vector<Pictures> chosen = each_picture(params.images, count / planes_in(raw));
  const int pictures = static_cast<int>(chosen.size()) * planes_in(raw);
  Random random(params.seed);
  std::vector<Plane> patches;
  int done = 0;
  for_each_plane(chosen, raw, [&](const std::filesystem::path& /*name*/, const Plane& plane) {
    if (params.interrupt != nullptr && params.interrupt->load()) throw Cancelled("interrupted");
    // This plane's number of patches, chosen so that the first `done` planes give done * count / pictures in all.
    const int quota = ++done * count / pictures - static_cast<int>(patches.size());
    for (int i = 0; i < quota; ++i) {
      const int top = static_cast<int>((i + 0.5) / quota * std::max(plane.height - height, 0));
      const int left = random.below(plane.width);
      Plane patch{width, height, {}, plane.black, plane.white, plane.whole};
      for (int k = 0; k < width * height; ++k) {
        patch.values.push_back(plane.at(border_source(left + k % width, plane.width, Border::reflect),
                                        border_source(top + k / width, plane.height, Border::reflect)));
      }
      const Condition& condition = conditions[patches.size() % conditions.size()];
      patches.push_back(with_noise(patch, condition, random.next()));
    }
  });
  return patches;
}

}  // namespace axmed
