/// The user's pictures, cut into tiles. Three in four are for searching and choosing, and the rest only for the score
/// that is reported.
#pragma once

#include "image/study/study.hpp"
#include "search/examples.hpp"

namespace axmed {

class Corpus {
 public:
  /// Takes a bounded sample, however many pictures there are. Throws InputError if they are too small, or differ in
  /// depth.
  Corpus(const StudyParams& params, const Footprint& footprint, int rank, Reference reference);

  /// From the tiles for searching, at 8 bits, with fresh noise. Each picture and each noise counts the same.
  [[nodiscard]] Windows draw(std::size_t rounds) const;
  /// On the other tiles, by the filter itself.
  [[nodiscard]] PictureScores score(const Network& net, const Datapath& datapath) const;
  /// Of a value, with floats as 16.
  [[nodiscard]] int depth() const { return held_out_[0][0].depth(); }
  /// Of the tiles for searching.
  [[nodiscard]] std::size_t pixels() const;

 private:
  using Tiles = std::vector<Plane>;

  void add(const Plane& plane, const Filter& median, std::size_t most_tiles, Random& random);

  Footprint footprint_;
  Window window_;
  int rank_;
  Reference reference_;
  std::vector<Condition> conditions_;
  std::uint64_t seed_;
  std::optional<int> depth_;
  std::vector<Tiles> searched_;  ///< Both by picture.
  std::vector<Tiles> held_out_;
};

}  // namespace axmed
