/// Logic without time, as an and-inverter graph, and questions about it to a SAT solver.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <unordered_map>
#include <vector>

#include "hdl/deadline.hpp"

namespace axmed::check {

/// Twice a node's number, plus one if it is inverted. 0 is false and 1 is true.
using Literal = int;
using LogicWord = std::vector<Literal>;  ///< The lowest bit first.

class Logic {
 public:
  using Value = Literal;

  [[nodiscard]] Literal variable();
  [[nodiscard]] Literal both(Literal a, Literal b);
  [[nodiscard]] Literal either(Literal a, Literal b) { return both(a ^ 1, b ^ 1) ^ 1; }
  [[nodiscard]] Literal choose(Literal select, Literal yes, Literal no);
  [[nodiscard]] Literal differ(Literal a, Literal b) { return choose(a, b ^ 1, b); }
  /// Of unsigned words.
  [[nodiscard]] Literal at_least(const LogicWord& a, const LogicWord& b);
  /// Of words of one width, and modulo that.
  [[nodiscard]] LogicWord sum(LogicWord a, const LogicWord& b, Literal carry = 0);
  [[nodiscard]] LogicWord choose(Literal select, LogicWord yes, const LogicWord& no);
  /// Whether any of their bits do.
  [[nodiscard]] Literal differ(const LogicWord& a, const LogicWord& b);
  /// So that a network can be evaluated on it.
  [[nodiscard]] std::pair<Literal, Literal> min_max(Literal a, Literal b) { return {both(a, b), either(a, b)}; }

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] bool is_gate(int node) const { return nodes_[node].first >= 0; }
  [[nodiscard]] std::pair<Literal, Literal> operands(int node) const { return nodes_[node]; }

  /// The nodes that some literals depend on, in order, down to and including those at which `stops`.
  [[nodiscard]] std::vector<int> cone(const LogicWord& roots, const std::function<bool(int)>& stops) const;
  /// A literal's cone down to there, numbered from itself. Two literals of one shape ask the same question.
  [[nodiscard]] std::vector<int> shape_of(Literal root, const std::set<int>& stops) const;

 private:
  std::vector<std::pair<Literal, Literal>> nodes_{{-1, -1}};
  std::unordered_map<std::uint64_t, Literal> known_;
};

[[nodiscard]] LogicWord word_of(std::uint64_t number, std::size_t bits);
/// The word with its sign turned, so that it orders as an unsigned one.
[[nodiscard]] LogicWord as_key(LogicWord word, bool is_signed);

struct Answer {
  enum { impossible, possible, undecided } kind = undecided;
  std::map<int, bool> values;  ///< If it is possible, by variable.
};

/// Whether a literal can be true, if the nodes in `free` may take any values. Throws Cancelled on an interrupt.
[[nodiscard]] Answer can_be_true(const Logic& logic, Literal goal, const Deadline& deadline,
                                 const std::set<int>& free = {});

/// Whether a decision diagram shows a literal to be false, whatever the values of `free`, which are all that it may
/// read. Counts are hard for a solver, and easy for that.
[[nodiscard]] bool diagram_is_false(const Logic& logic, Literal goal, const LogicWord& free);

/// True if, for some threshold, whether `output` reaches it is not `rule` of whether each of the `inputs` does. So
/// where this is impossible, the output is that monotone function of the inputs, with minimum for AND and maximum for
/// OR.
[[nodiscard]] Literal breaks_rule(Logic& logic, const LogicWord& output, const std::vector<LogicWord>& inputs,
                                  const std::function<Literal(const std::vector<Literal>&)>& rule);

}  // namespace axmed::check
