/// The and-inverter graph, arithmetic on words of its literals, and the two ways to decide a question about it.
#include "proof/logic.hpp"

#include <algorithm>
#include <cadical.hpp>
#include <cmath>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "analysis/monotone_bdd.hpp"
#include "support/ensure.hpp"

namespace axmed::check {

struct LogicGraph {
  static constexpr std::pair not_a_gate{-1, -1};

  std::vector<std::pair<int, int>> operands{not_a_gate};  ///< By node, the codes of its two literals.
  std::unordered_map<std::uint64_t, int> gates;           ///< The code of each gate, by the codes of its operands.
};

namespace {

class Stopper : public CaDiCaL::Terminator {
 public:
  explicit Stopper(const Deadline& deadline) : deadline_(deadline) {}
  bool terminate() override { return deadline_.passed(); }

 private:
  const Deadline& deadline_;
};

}  // namespace

Literal operator&(Literal a, Literal b) {
  if (a > b) std::swap(a, b);
  if (a == false || a == ~b) return false;
  if (a == true || a == b) return b;
  ensure(a.graph_ == b.graph_, "the operands of a gate belong to one graph");
  LogicGraph& graph = *a.graph_;
  const std::uint64_t key = static_cast<std::uint64_t>(a.code_) << 32 | static_cast<std::uint64_t>(b.code_);
  const auto [found, is_new] = graph.gates.emplace(key, 2 * graph.operands.size());
  if (is_new) graph.operands.emplace_back(a.code_, b.code_);
  return {&graph, found->second};
}

// Where two operands both add nodes, one is made in a statement of its own, so that every compiler numbers them alike.

Literal mux(Literal select, Literal if_true, Literal if_false) {
  if (if_true == if_false) return if_true;
  const Literal chosen = select & if_true;
  return chosen | (~select & if_false);
}

LogicWord word_of(std::uint64_t number, std::size_t bits) {
  LogicWord word(bits);
  for (std::size_t i = 0; i < std::min<std::size_t>(bits, 64); ++i) word[i] = ((number >> i) & 1) != 0;
  return word;
}

LogicWord as_key(LogicWord word, bool is_signed) {
  if (is_signed) word.back() = ~word.back();
  return word;
}

LogicWord mux(Literal select, LogicWord if_true, const LogicWord& if_false) {
  ensure(if_true.size() == if_false.size(), "the inputs of a multiplexer have one width");
  for (std::size_t i = 0; i < if_true.size(); ++i) if_true[i] = mux(select, if_true[i], if_false[i]);
  return if_true;
}

Literal differ(const LogicWord& a, const LogicWord& b) {
  ensure(a.size() == b.size(), "words that are compared have one width");
  Literal any = false;
  for (std::size_t i = 0; i < a.size(); ++i) any = any | (a[i] ^ b[i]);
  return any;
}

Literal at_least(const LogicWord& a, const LogicWord& b) {
  ensure(a.size() == b.size(), "words that are compared have one width");
  Literal so_far = true;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Literal greater = a[i] & ~b[i];
    so_far = greater | ((a[i] | ~b[i]) & so_far);
  }
  return so_far;
}

LogicWord sum(LogicWord a, const LogicWord& b, Literal carry) {
  ensure(a.size() == b.size(), "words that are added have one width");
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Literal half = a[i] ^ b[i];
    const Literal next = mux(half, carry, a[i]);
    a[i] = half ^ std::exchange(carry, next);
  }
  return a;
}

Logic::Logic() : graph_(new LogicGraph, [](LogicGraph* graph) { delete graph; }) {}

Literal Logic::variable() {
  graph_->operands.push_back(LogicGraph::not_a_gate);
  return {graph_.get(), 2 * (size() - 1)};
}

int Logic::size() const { return static_cast<int>(graph_->operands.size()); }

bool Logic::is_gate(int node) const { return graph_->operands[node] != LogicGraph::not_a_gate; }

std::pair<Literal, Literal> Logic::operands(int node) const {
  const auto [a, b] = graph_->operands[node];
  return {{graph_.get(), a}, {graph_.get(), b}};
}

std::vector<int> Logic::cone(const LogicWord& roots, const std::function<bool(int)>& stops) const {
  std::unordered_set<int> seen;
  std::vector<int> found;
  const auto reach = [&](Literal literal) {
    if (seen.insert(literal.node()).second) found.push_back(literal.node());
  };
  std::ranges::for_each(roots, reach);
  for (std::size_t next = 0; next < found.size();) {
    const int node = found[next++];
    if (!is_gate(node) || stops(node)) continue;
    reach(operands(node).first);
    reach(operands(node).second);
  }
  std::ranges::sort(found);
  return found;
}

std::vector<int> Logic::shape_of(Literal root, const std::set<int>& stops) const {
  std::unordered_map<int, int> numbers{{0, 0}};
  std::vector<int> order{0};
  const auto numbered = [&](Literal literal) {
    const auto [found, is_new] = numbers.emplace(literal.node(), order.size());
    if (is_new) order.push_back(literal.node());
    return 2 * found->second + literal.is_inverted();
  };
  std::vector<int> shape{numbered(root)};
  for (std::size_t next = 1; next < order.size(); ++next) {
    const int node = order[next];
    const bool open = is_gate(node) && !stops.contains(node);
    shape.insert(shape.end(),
                 {open ? numbered(operands(node).first) : -1, open ? numbered(operands(node).second) : -1});
  }
  return shape;
}

Answer can_be_true(const Logic& logic, Literal goal, const Deadline& deadline, const std::set<int>& free) {
  if (goal == false) return {Answer::impossible};
  const auto is_free = [&](int node) { return !logic.is_gate(node) || free.contains(node); };
  const std::vector<int> nodes = logic.cone({goal}, is_free);
  // The solver numbers its variables from 1, and negates a variable to invert it.
  const auto variable_of = [&](int node) {
    return 1 + static_cast<int>(std::ranges::lower_bound(nodes, node) - nodes.begin());
  };
  const auto numbered = [&](Literal literal) { return (literal.is_inverted() ? -1 : 1) * variable_of(literal.node()); };
  Stopper stopper(deadline);
  CaDiCaL::Solver solver;
  solver.set("quiet", 1);
  const auto clause = [&](std::initializer_list<int> literals) {
    for (const int literal : literals) solver.add(literal);
    solver.add(0);
  };
  for (const int node : nodes) {
    const int output = variable_of(node);
    if (node == 0) clause({-output});
    if (is_free(node)) continue;
    const auto [a, b] = logic.operands(node);
    clause({-output, numbered(a)});
    clause({-output, numbered(b)});
    clause({output, -numbered(a), -numbered(b)});
  }
  clause({numbered(goal)});
  solver.connect_terminator(&stopper);
  solver.limit("conflicts", deadline.conflicts);
  constexpr int satisfiable = 10;
  constexpr int unsatisfiable = 20;
  const int status = solver.solve();
  if (deadline.interrupt != nullptr && deadline.interrupt->load()) throw Cancelled("interrupted");
  if (status != satisfiable) return {status == unsatisfiable ? Answer::impossible : Answer::undecided};
  Answer answer{Answer::possible};
  for (const int node : nodes) {
    if (is_free(node)) answer.values[node] = solver.val(variable_of(node)) > 0;
  }
  return answer;
}

bool diagram_is_false(const Logic& logic, Literal goal, const LogicWord& free) {
  MonotoneBdd bdd(static_cast<int>(free.size()), {.memory_bytes = std::size_t{64} << 20, .work = HUGE_VAL});
  // These diagrams have AND and OR but no negation, so each node has two: one for itself, and then one for its inverse.
  // The two of a node are at 2 * slot and 2 * slot + 1.
  std::vector<MonotoneBdd::Ref> diagrams{0, 1};
  std::unordered_map<int, std::size_t> slots{{0, 0}};
  const auto add = [&](int node, MonotoneBdd::Ref own, MonotoneBdd::Ref inverse) {
    if (slots.emplace(node, slots.size()).second) diagrams.insert(diagrams.end(), {own, inverse});
  };
  const auto of = [&](Literal literal) -> MonotoneBdd::Ref& {
    return diagrams[2 * slots.at(literal.node()) + literal.is_inverted()];
  };
  for (int i = 0; i < std::ssize(free); ++i) add(free[i].node(), bdd.variable(i), bdd.inverse_of_variable(i));
  std::vector<int> nodes = logic.cone({goal}, [&](int at) { return slots.contains(at); });
  std::erase_if(nodes, [&](int node) { return slots.contains(node); });
  std::unordered_map<int, int> last_reader;
  for (const int node : nodes)
    last_reader[logic.operands(node).first.node()] = last_reader[logic.operands(node).second.node()] = node;
  std::size_t collect_at = 1 << 16;
  for (const int node : nodes) {
    if (!logic.is_gate(node) || bdd.exhausted()) return false;
    const auto [a, b] = logic.operands(node);
    add(node, bdd.min_max(of(a), of(b)).first, bdd.min_max(of(~a), of(~b)).second);
    for (const Literal read : {a, b}) {
      if (last_reader[read.node()] == node) of(read) = of(~read) = 0;
    }
    if (bdd.vertices().size() <= collect_at) continue;
    bdd.collect(diagrams);
    collect_at = std::max(collect_at, 3 * bdd.vertices().size());
  }
  return of(goal) == 0 && !bdd.exhausted();
}

Literal breaks_rule(Logic& logic, const LogicWord& output, const std::vector<LogicWord>& inputs,
                    const std::function<Literal(std::span<const Literal>)>& rule) {
  LogicWord threshold(output.size());
  for (Literal& bit : threshold) bit = logic.variable();
  std::vector<Literal> reached(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) reached[i] = at_least(inputs[i], threshold);
  const Literal expected = rule(reached);
  return at_least(output, threshold) ^ expected;
}

}  // namespace axmed::check
