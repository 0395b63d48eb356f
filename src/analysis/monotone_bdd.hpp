/// A small package of reduced, ordered binary decision diagrams (BDDs), with only what a min/max network needs. On
/// binary values a node computes the AND and the OR of the same two operands, so one recursion returns both results.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "analysis/counts.hpp"

namespace axmed {

class MonotoneBdd {
 public:
  /// A Boolean function, given by the number of its top vertex. 0 and 1 are the constants. A vertex's number is greater
  /// than the numbers of its children.
  using Ref = std::uint32_t;

  struct Vertex {
    std::uint32_t level;  ///< The variable tested. Level 0 is the top; the constants are below all variables.
    Ref low;              ///< The function when the variable is 0.
    Ref high;             ///< The function when the variable is 1.
  };

  /// Prepares for diagrams over `levels` variables. The `effort` limits all operations together.
  MonotoneBdd(int levels, const Effort& effort);

  [[nodiscard]] Ref variable(int level) { return make({static_cast<std::uint32_t>(level), 0, 1}); }
  [[nodiscard]] Ref inverse_of_variable(int level) { return make({static_cast<std::uint32_t>(level), 1, 0}); }
  /// Returns the AND and the OR of any two functions. Despite the class's name, the functions need not be monotone.
  [[nodiscard]] std::pair<Ref, Ref> min_max(Ref a, Ref b);

  /// Frees every vertex that the roots do not reach, and renumbers the roots in place. Any other Ref to a vertex
  /// becomes invalid.
  void collect(std::span<Ref> roots);

  /// Whether the work or the memory of the effort has run out. From then on, results are meaningless.
  [[nodiscard]] bool exhausted() const { return steps_left_ <= 0; }
  [[nodiscard]] const std::vector<Vertex>& vertices() const { return vertices_; }

 private:
  /// A cached result of min_max(a, b): `low` is the AND, and `high` is the OR.
  struct Memo {
    Ref a, b, low, high;
  };

  /// Returns the function that `vertex` describes, and adds the vertex only if it is neither redundant nor present.
  Ref make(const Vertex& vertex);
  /// Returns the slot of `unique_` that holds `vertex`, or else the empty slot where the vertex belongs.
  Ref& slot_of(const Vertex& vertex);
  /// Refills `unique_` with a size of `slots`, which is a power of two, and empties the cache.
  void rebuild(std::size_t slots);

  std::vector<Vertex> vertices_;
  std::vector<Ref> unique_;  ///< Hash table of the vertices, with linear probing; 0 marks an empty slot.
  std::vector<Memo> memos_;  ///< Cache for min_max(); a new entry overwrites the old one in its place.
  std::size_t memory_bytes_;
  std::int64_t steps_left_;
};

}  // namespace axmed
