/// The training data for a search on the user's pictures. The pictures are cut into tiles. About three tiles in four
/// are search tiles, which are used to search for networks and to choose among them. The remaining tiles are held out,
/// and are used only for the score that is reported.
#pragma once

#include "image/study/study.hpp"
#include "search/examples.hpp"

namespace axmed {

class Corpus {
 public:
  /// `exact` is the sliding network that results are compared with. The corpus keeps a bounded number of tiles, however
  /// many pictures there are. Throws InputError if a picture is too small, or if the pictures differ in bit depth.
  Corpus(const StudyParams& params, const Network& exact, Reference reference);

  /// Draws `rounds` rounds of training windows from the search tiles, on the footprint of the exact filter. Each window
  /// gets new noise. Every picture and every noise condition has the same weight. It is defined in windows.cpp.
  [[nodiscard]] Windows draw(std::size_t rounds) const;
  /// Scores a sliding network, and the exact filter for comparison, by running the image filter on noisy held-out
  /// tiles. It is defined in held_out.cpp.
  [[nodiscard]] PictureScores score(const Network& net, const Datapath& datapath) const;
  /// Returns the bit depth of the pictures. Floating-point pictures count as 16 bits.
  [[nodiscard]] int depth() const { return held_out_[0][0].depth(); }
  /// Returns the number of pixels in the search tiles.
  [[nodiscard]] std::size_t pixels() const;

 private:
  using Tiles = std::vector<Plane>;

  void add(const Plane& plane, std::size_t most_tiles, Random& random);

  Footprint footprint_;
  int rank_;
  Filter exact_;
  Reference reference_;
  std::vector<std::vector<Condition>> kinds_;  ///< The noise conditions, with one list for each kind of noise.
  double gamma_;
  std::uint64_t seed_;
  /// The bit depth of the planes read so far, which is 0 for floats.
  std::optional<int> depth_;
  std::vector<Tiles> searched_;  ///< The search tiles of each picture, or of each Bayer plane.
  std::vector<Tiles> held_out_;  ///< The held-out tiles, in the same order.
};

}  // namespace axmed
