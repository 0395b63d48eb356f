/// Decision diagrams with only what a min/max network needs: one recursion returns a node's AND and OR together.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "analysis/counts.hpp"

namespace axmed {

class MonotoneBdd {
 public:
  /// 0 and 1 are the constants. A vertex's number is greater than its children's.
  using Ref = std::uint32_t;

  struct Vertex {
    std::uint32_t level;
    Ref low;
    Ref high;
  };

  MonotoneBdd(int levels, const Effort& effort);

  [[nodiscard]] Ref variable(int level) { return make({static_cast<std::uint32_t>(level), 0, 1}); }
  [[nodiscard]] Ref inverse_of_variable(int level) { return make({static_cast<std::uint32_t>(level), 1, 0}); }
  /// The AND and the OR of any two functions. They need not be monotone.
  [[nodiscard]] std::pair<Ref, Ref> min_max(Ref a, Ref b);

  /// Drops every vertex that the roots do not reach, and renumbers the roots.
  void collect(std::span<Ref> roots);

  /// Once the effort is spent, results mean nothing.
  [[nodiscard]] bool exhausted() const { return steps_left_ <= 0; }
  [[nodiscard]] const std::vector<Vertex>& vertices() const { return vertices_; }

 private:
  struct Memo {
    Ref a, b, low, high;
  };

  Ref make(const Vertex& vertex);
  Ref& slot_of(const Vertex& vertex);
  void rebuild(std::size_t slots);

  std::vector<Vertex> vertices_;
  std::vector<Ref> unique_;
  std::vector<Memo> memos_;
  std::size_t memory_bytes_;
  std::int64_t steps_left_;
};

}  // namespace axmed
