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
  /// What reduce() leaves: the last two tables, and the program that computes the kept signals from the tables'
  /// signals. The tables belong to the PatternGroups object.
  struct Remainder {
    const PatternTable& inner;
    const PatternTable& outer;
    Program program;
  };

  /// Prepares to apply every node of `net`, whether or not the output uses the node. `net` must outlive this object.
  /// The `kept` signals never leave their groups.
  PatternGroups(const Network& net, std::vector<Signal> kept, const Effort& effort);

  /// Joins groups, smallest product of table sizes first, until two groups are left. The product of these two is the
  /// largest, so it is left to the caller, who can stream it instead of storing it. Returns nothing if the effort does
  /// not cover the joins plus `share` times the work of streaming that last product.
  [[nodiscard]] std::optional<Remainder> reduce(double share = 1);

 private:
  /// The numbers of two groups to join. `inner` is the group with the larger table; see Product.
  struct Choice {
    int inner = -1;
    int outer = -1;
  };
  /// The work of one join.
  struct Step {
    Program program;
    std::vector<Signal> signals;  ///< The signals of the joined group that are still needed afterwards.
  };

  [[nodiscard]] int group_of(Signal signal) const { return group_of_input_[some_input_[signal]]; }
  [[nodiscard]] double size_of(int group) const { return static_cast<double>(tables_[group].size()); }
  [[nodiscard]] Choice ordered(int a, int b) const { return size_of(a) >= size_of(b) ? Choice{a, b} : Choice{b, a}; }
  /// Picks the next two groups to join. There must be at least three groups.
  [[nodiscard]] Choice choose() const;
  /// Merges the group `choice.outer` into `choice.inner`, and compiles the waiting nodes whose sources are then both in
  /// that group. The tables are not changed.
  Step unite(Choice choice);
  /// Deducts `work` from the effort, and returns false if the effort does not cover it.
  bool spend(double work);

  const Network& net_;
  std::vector<Signal> kept_;
  Effort effort_;
  Compiler compiler_;
  std::vector<PatternTable> tables_;  ///< Indexed by group number.
  std::vector<int> groups_;           ///< The numbers of the groups that have not been merged into another.
  std::vector<int> group_of_input_;
  std::vector<int> some_input_;  ///< For each signal, one input that it depends on; -1 until it is computed.
  std::vector<int> reads_;       ///< For each signal, the number of reads still to come.
  std::vector<int> waiting_;     ///< The nodes not yet applied.
};

}  // namespace axmed
