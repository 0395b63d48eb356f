/// Bit-sliced evaluation of networks. On binary values a node is an AND and an OR, so each bit position (lane) of a
/// vector can carry a different binary input, and one vector operation evaluates a node on all of these inputs.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "axmed/network.hpp"

namespace axmed {

/// One signal's values on 1024 binary inputs. The size is fixed so that results do not depend on the instruction set.
struct alignas(64) Slice {
  static constexpr int words = 16;
  static constexpr int lanes = 64 * words;
  std::array<std::uint64_t, words> word;
};

/// A node whose signals have been assigned to slots: `low` receives `a` AND `b`, and `high` receives `a` OR `b`. A slot
/// is an index into an array of slices. Slots are reused, so that the array stays in the processor's cache.
struct Gate {
  int a = 0;
  int b = 0;
  int low = 0;
  int high = 0;
};

/// Straight-line code on slots. The inputs are in the first slots, which the program never overwrites.
struct Program {
  std::vector<Gate> gates;
  std::vector<int> outputs;  ///< The slot that holds each output after a run.
  int slots = 0;             ///< The number of slots that a run needs.
};

/// Turns parts of one network into programs.
class Compiler {
 public:
  /// Takes all the nodes of the network, with signals numbered as in a Network. The nodes must outlive the compiler.
  Compiler(int inputs, std::span<const Node> nodes)
      : inputs_(inputs), nodes_(nodes), slot_(inputs + 2 * nodes.size()), reads_(slot_.size()) {}

  /// Compiles a program that computes the signals `outputs` from the signals `inputs`. `nodes` lists the numbers of the
  /// nodes to run, in an order in which each node reads only `inputs` and the results of earlier nodes.
  [[nodiscard]] Program compile(std::span<const Signal> inputs, std::span<const int> nodes,
                                std::span<const Signal> outputs);

 private:
  int inputs_;
  std::span<const Node> nodes_;
  std::vector<int> slot_;   ///< For each signal, its slot in the program being compiled.
  std::vector<int> reads_;  ///< For each signal, the number of reads to come; all 0 between calls of compile().
};

/// Compiles the active nodes of a whole network into a program with one output.
[[nodiscard]] Program compile(const Network& net);

/// Runs the program on the first `words` words of each slot, where `words` is rounded up to 2, 8 or 16.
void run(const Program& program, Slice* slots, int words = Slice::words);

/// Transposes a 64 by 64 matrix of bits in place.
void transpose(std::array<std::uint64_t, 64>& rows);

}  // namespace axmed
