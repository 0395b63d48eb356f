/// Bit-sliced evaluation: on binary inputs a node is an AND and an OR, so one vector operation serves many inputs.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// One signal's values on 1024 inputs. The size is fixed so that results do not depend on the instruction set.
struct alignas(64) Slice {
  static constexpr int words = 16;
  static constexpr int lanes = 64 * words;
  std::array<std::uint64_t, words> word;
};

/// A node, with its signals assigned to a few reused slots so that they stay in the cache.
struct Gate {
  int a = 0;
  int b = 0;
  int low = 0;
  int high = 0;
};

/// Straight-line code. The inputs are in the first slots, which it never overwrites.
struct Program {
  std::vector<Gate> gates;
  std::vector<int> outputs;
  int slots = 0;
};

/// Turns parts of one network into programs.
class Compiler {
 public:
  /// The nodes are numbered as a Network's are, and must outlive the compiler.
  Compiler(int inputs, std::span<const Node> nodes)
      : inputs_(inputs), nodes_(nodes), slot_(inputs + 2 * nodes.size()), reads_(slot_.size()) {}

  /// `nodes` must be in an order in which each reads only `inputs` and the nodes before it.
  [[nodiscard]] Program compile(std::span<const Signal> inputs, std::span<const int> nodes,
                                std::span<const Signal> outputs);

 private:
  int inputs_;
  std::span<const Node> nodes_;
  std::vector<int> slot_;
  std::vector<int> reads_;
};

/// The program for a whole network.
[[nodiscard]] Program compile(const Network& net);

/// Runs on the first `words` words of each slot, or a few more.
void run(const Program& program, Slice* slots, int words = Slice::words);

/// Transposes a 64 by 64 matrix of bits in place.
void transpose(std::array<std::uint64_t, 64>& rows);

}  // namespace axmed
