/// Measures what a person sees in a filtered picture: specks, errors in flat areas, and good pixels that were changed.
/// PSNR alone misses these, because most of a median's error is blurred texture, which hides any number of specks.
#pragma once

#include "image/study/metrics.hpp"
#include "network/footprint.hpp"

namespace axmed {

/// A difference is visible if it is more than the range of the values divided by this number.
inline constexpr int visible_fraction = 16;

/// Returns the display gamma of a study. Throws InputError if it is out of range.
[[nodiscard]] double gamma_of(const StudyParams& params);

/// Converts planes to what a display with some gamma shows.
class Display {
 public:
  /// The display serves planes with the same range as `like`.
  Display(const Plane& like, double gamma);

  /// Returns a value as it is shown, on the same scale.
  [[nodiscard]] float operator()(float value) const;
  /// Returns `plane` itself if the gamma is 1. Otherwise fills `shown`, and returns that.
  [[nodiscard]] const Plane& operator()(const Plane& plane, Plane& shown) const;

 private:
  [[nodiscard]] float computed(float value) const;

  float black_;
  float range_;
  double gamma_;
  std::vector<float> table_;  ///< For whole numbers, the shown value of each, from black on.
};

/// The sums from which Looks are computed.
struct Tally {
  double pixels = 0;
  double specks = 0;
  double flat_pixels = 0;
  double flat_error = 0;  ///< The sum of the flat pixels' squared errors, as fractions of the range.
  Defects defects;

  /// Adds `weight` times the other tally.
  void add(const Tally& other, double weight = 1);
  [[nodiscard]] Looks looks() const;
};

/// Returns the plane without a margin.
[[nodiscard]] Plane inside(const Plane& plane, Reach margin);

/// What a filter's output is judged against. All planes are as the display shows them.
class Scene {
 public:
  /// `unhit` is the clean plane with a sensor's Gaussian noise, but without defects. Only the part within `margin` is
  /// judged.
  Scene(const Plane& clean, const Plane& unhit, Reach margin = {});

  /// `noisy` and `output` must have the size of the part that is judged.
  [[nodiscard]] Tally tally(const Plane& noisy, const Plane& output) const;
  [[nodiscard]] const Plane& clean() const { return clean_; }

 private:
  Plane clean_;
  Plane unhit_;
  Plane lowest_;   ///< An output below this value is a speck,
  Plane highest_;  ///< and so is an output above this value.
  Plane flat_;     ///< 1 where the picture is flat, and 0 elsewhere.
};

}  // namespace axmed
