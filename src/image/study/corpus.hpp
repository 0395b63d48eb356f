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
  Corpus(const StudyParams& params, Window window, int rank, Reference reference);

  /// From the tiles for searching, at 8 bits, with fresh noise. Each picture and each noise counts the same.
  [[nodiscard]] Windows draw(std::size_t rounds) const;
  /// On the other tiles, by the filter itself, if it keeps so many bits.
  [[nodiscard]] PictureScores score(const Network& net, int keep_bits) const;
  /// Of the tiles for searching.
  [[nodiscard]] std::size_t pixels() const;

 private:
  using Tiles = std::vector<Plane>;

  void add(const Plane& plane, const Filter& median, std::size_t most_tiles, Random& random);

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
