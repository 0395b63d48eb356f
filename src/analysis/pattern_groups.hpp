/// Groups of signals that depend on disjoint inputs, each with its table of patterns.
///
/// At first each input is a group. A node can be applied once both its sources are in one group, and a signal leaves
/// its group after its last reader, so fan-out needs nothing special. Nodes sort, so they merge patterns: the tables
/// stay far smaller than the 2^n inputs that they stand for.
#pragma once

#include <optional>
#include <vector>

#include "analysis/pattern_table.hpp"

namespace axmed {

class PatternGroups {
 public:
  /// The last two tables, and the program from their signals to the kept ones.
  struct Remainder {
    const PatternTable& inner;
    const PatternTable& outer;
    Program program;
  };

  /// Applies every node of `net`, which must outlive this object. The `kept` signals never leave their groups.
  PatternGroups(const Network& net, std::vector<Signal> kept, const Effort& effort);

  /// Joins groups, smallest product first, until two are left. Their product is the largest, and is better streamed
  /// than stored. Returns nothing if the effort does not cover the joins and `share` of that product.
  [[nodiscard]] std::optional<Remainder> reduce(double share = 1);

 private:
  /// Group numbers.
  struct Choice {
    int inner = -1;
    int outer = -1;
  };
  struct Step {
    Program program;
    std::vector<Signal> signals;
  };

  [[nodiscard]] int group_of(Signal signal) const { return group_of_input_[some_input_[signal]]; }
  [[nodiscard]] double size_of(int group) const { return static_cast<double>(tables_[group].size()); }
  [[nodiscard]] Choice ordered(int a, int b) const { return size_of(a) >= size_of(b) ? Choice{a, b} : Choice{b, a}; }
  [[nodiscard]] Choice choose() const;
  /// Makes one group of two, and returns the nodes that this lets run.
  Step unite(Choice choice);
  bool spend(double work);

  const Network& net_;
  std::vector<Signal> kept_;
  Effort effort_;
  Compiler compiler_;
  std::vector<PatternTable> tables_;
  std::vector<int> groups_;  ///< Those still in use.
  std::vector<int> group_of_input_;
  std::vector<int> some_input_;  ///< By signal, an input that it depends on; -1 until it is computed.
  std::vector<int> reads_;       ///< By signal, the readers still to come.
  std::vector<int> waiting_;     ///< The nodes not yet applied.
};

}  // namespace axmed
