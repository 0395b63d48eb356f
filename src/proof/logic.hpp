/// Boolean logic without time, as an and-inverter graph, and the ways to ask whether a literal of it can be true.
#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <vector>

#include "hdl/deadline.hpp"

namespace axmed::check {

struct LogicGraph;

/// A Boolean function: a node of a graph, or the inverse of a node. The operators add nodes to the graph of their
/// operands, and reuse a node that is there already. So equal literals are the same function, but literals that are not
/// equal may be the same function too. `false` and `true` are literals of every graph.
class Literal {
 public:
  constexpr Literal() = default;
  constexpr Literal(std::same_as<bool> auto value) : code_(value ? 1 : 0) {}

  /// Node 0 is the constant false. A gate's number is greater than its operands' numbers.
  [[nodiscard]] int node() const { return code_ / 2; }
  [[nodiscard]] bool is_inverted() const { return code_ % 2 == 1; }
  [[nodiscard]] bool is_constant() const { return node() == 0; }
  /// The literal's value in each of 64 cases, given its node's value in those cases.
  [[nodiscard]] std::uint64_t values_from(std::uint64_t of_node) const { return is_inverted() ? ~of_node : of_node; }

  friend Literal operator~(Literal a) { return {a.graph_, a.code_ ^ 1}; }
  friend Literal operator&(Literal a, Literal b);
  friend bool operator==(Literal a, Literal b) { return a.code_ == b.code_; }
  friend std::strong_ordering operator<=>(Literal a, Literal b) { return a.code_ <=> b.code_; }

 private:
  friend class Logic;
  Literal(LogicGraph* graph, int code) : graph_(graph), code_(code) {}

  LogicGraph* graph_ = nullptr;
  int code_ = 0;  ///< Twice the node's number, plus 1 if the literal is inverted.
};

[[nodiscard]] inline Literal operator|(Literal a, Literal b) { return ~(~a & ~b); }
[[nodiscard]] Literal mux(Literal select, Literal if_true, Literal if_false);
[[nodiscard]] inline Literal operator^(Literal a, Literal b) { return mux(a, ~b, b); }

using LogicWord = std::vector<Literal>;  ///< The lowest bit first.

[[nodiscard]] LogicWord word_of(std::uint64_t number, std::size_t bits);
/// The word with its top bit inverted if it is signed. Signed words then compare as unsigned words do.
[[nodiscard]] LogicWord as_key(LogicWord word, bool is_signed);
// The words that each of these takes have one width, and are unsigned.
[[nodiscard]] LogicWord mux(Literal select, LogicWord if_true, const LogicWord& if_false);
[[nodiscard]] Literal differ(const LogicWord& a, const LogicWord& b);
[[nodiscard]] Literal at_least(const LogicWord& a, const LogicWord& b);
/// a + b + carry, modulo 2^width.
[[nodiscard]] LogicWord sum(LogicWord a, const LogicWord& b, Literal carry = false);

/// Owns a graph. Its literals stay valid if it is moved.
class Logic {
 public:
  using Value = Literal;

  Logic();

  [[nodiscard]] Literal variable();
  /// On single bits, the minimum is AND and the maximum is OR. This lets evaluate() run a network on literals.
  [[nodiscard]] static std::pair<Literal, Literal> min_max(Literal a, Literal b) { return {a & b, a | b}; }

  [[nodiscard]] int size() const;
  /// Whether a node is an AND gate, and not a variable or the constant.
  [[nodiscard]] bool is_gate(int node) const;
  [[nodiscard]] std::pair<Literal, Literal> operands(int node) const;

  /// The nodes that the roots depend on, in rising order, down to and including the nodes at which `stops` is true.
  [[nodiscard]] std::vector<int> cone(const LogicWord& roots, const std::function<bool(int)>& stops) const;
  /// The structure of a literal's cone down to the nodes in `stops`, with the nodes numbered from the root. Two
  /// literals with the same shape ask a solver the same question.
  [[nodiscard]] std::vector<int> shape_of(Literal root, const std::set<int>& stops) const;

 private:
  std::unique_ptr<LogicGraph, void (*)(LogicGraph*)> graph_;
};

struct Answer {
  enum { impossible, possible, undecided } kind = undecided;
  std::map<int, bool> values;  ///< If the goal is possible, the value of each variable that it depends on, by node.
};

/// Asks the SAT solver whether the goal can be true. The nodes in `free` count as variables, even if they are gates.
/// Throws Cancelled on an interrupt.
[[nodiscard]] Answer can_be_true(const Logic& logic, Literal goal, const Deadline& deadline,
                                 const std::set<int>& free = {});

/// Whether a decision diagram shows that the goal is false for all values of the nodes of `free`. It returns false if
/// the goal depends on any other variable. Counting circuits are hard for a SAT solver, and easy for a diagram.
[[nodiscard]] bool diagram_is_false(const Logic& logic, Literal goal, const LogicWord& free);

/// A literal that is true if, for some threshold t, (output >= t) differs from rule(inputs[0] >= t, inputs[1] >= t,
/// ...). If that is impossible, `output` is the monotone function `rule` of the inputs, with the minimum for AND and
/// the maximum for OR.
[[nodiscard]] Literal breaks_rule(Logic& logic, const LogicWord& output, const std::vector<LogicWord>& inputs,
                                  const std::function<Literal(std::span<const Literal>)>& rule);

}  // namespace axmed::check
