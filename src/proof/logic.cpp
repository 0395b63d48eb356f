#include "proof/logic.hpp"

#include <algorithm>
#include <cadical.hpp>
#include <cmath>
#include <unordered_set>
#include <utility>

#include "analysis/monotone_bdd.hpp"
#include "support/ensure.hpp"

namespace axmed::check {
namespace {

class Stopper : public CaDiCaL::Terminator {
 public:
  explicit Stopper(const Deadline& deadline) : deadline_(deadline) {}
  bool terminate() override { return deadline_.passed(); }

 private:
  const Deadline& deadline_;
};

}  // namespace

Literal Logic::variable() {
  nodes_.emplace_back(-1, -1);
  return 2 * (size() - 1);
}

Literal Logic::both(Literal a, Literal b) {
  if (a > b) std::swap(a, b);
  ensure(a >= 0 && b / 2 < size(), "a gate reads only earlier nodes");
  if (a == 0 || a == (b ^ 1)) return 0;
  if (a == 1 || a == b) return b;
  const auto [found, fresh] =
      known_.emplace(static_cast<std::uint64_t>(a) << 32 | static_cast<std::uint64_t>(b), 2 * size());
  if (fresh) nodes_.emplace_back(a, b);
  return found->second;
}

Literal Logic::choose(Literal select, Literal yes, Literal no) {
  if (yes == no) return yes;
  const Literal if_so = both(select, yes);
  return either(if_so, both(select ^ 1, no));
}

Literal Logic::at_least(const LogicWord& a, const LogicWord& b) {
  Literal so_far = 1;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Literal greater = both(a[i], b[i] ^ 1);
    so_far = either(greater, both(either(a[i], b[i] ^ 1), so_far));
  }
  return so_far;
}

LogicWord Logic::sum(LogicWord a, const LogicWord& b, Literal carry) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Literal half = differ(a[i], b[i]);
    const Literal next = choose(half, carry, a[i]);
    a[i] = differ(half, std::exchange(carry, next));
  }
  return a;
}

LogicWord Logic::choose(Literal select, LogicWord yes, const LogicWord& no) {
  for (std::size_t i = 0; i < yes.size(); ++i) yes[i] = choose(select, yes[i], no[i]);
  return yes;
}

Literal Logic::differ(const LogicWord& a, const LogicWord& b) {
  ensure(a.size() == b.size(), "words that are compared have one width");
  Literal any = 0;
  for (std::size_t i = 0; i < a.size(); ++i) any = either(any, differ(a[i], b[i]));
  return any;
}

LogicWord word_of(std::uint64_t number, std::size_t bits) {
  LogicWord word(bits);
  for (std::size_t i = 0; i < std::min<std::size_t>(bits, 64); ++i) word[i] = static_cast<Literal>((number >> i) & 1);
  return word;
}

LogicWord as_key(LogicWord word, bool is_signed) {
  if (is_signed) word.back() ^= 1;
  return word;
}

std::vector<int> Logic::cone(const LogicWord& roots, const std::function<bool(int)>& stops) const {
  std::unordered_set<int> seen;
  std::vector<int> found;
  const auto reach = [&](Literal literal) {
    if (seen.insert(literal / 2).second) found.push_back(literal / 2);
  };
  std::ranges::for_each(roots, reach);
  for (std::size_t next = 0; next < found.size();) {
    const int node = found[next++];
    if (!is_gate(node) || stops(node)) continue;
    reach(nodes_[node].first);
    reach(nodes_[node].second);
  }
  std::ranges::sort(found);
  return found;
}

std::vector<int> Logic::shape_of(Literal root, const std::set<int>& stops) const {
  std::unordered_map<int, int> numbers{{0, 0}};
  std::vector<int> order{0};
  const auto numbered = [&](Literal literal) {
    const auto [found, is_new] = numbers.emplace(literal / 2, order.size());
    if (is_new) order.push_back(literal / 2);
    return 2 * found->second + literal % 2;
  };
  std::vector<int> shape{numbered(root)};
  for (std::size_t next = 1; next < order.size(); ++next) {
    const int node = order[next];
    const bool open = is_gate(node) && !stops.contains(node);
    shape.insert(shape.end(), {open ? numbered(nodes_[node].first) : -1, open ? numbered(nodes_[node].second) : -1});
  }
  return shape;
}

Answer can_be_true(const Logic& logic, Literal goal, const Deadline& deadline, const std::set<int>& free) {
  if (goal == 0) return {Answer::impossible};
  const auto is_free = [&](int node) { return !logic.is_gate(node) || free.contains(node); };
  const std::vector<int> nodes = logic.cone({goal}, is_free);
  const auto numbered = [&](Literal literal) {
    const int variable = 1 + static_cast<int>(std::ranges::lower_bound(nodes, literal / 2) - nodes.begin());
    return literal % 2 == 1 ? -variable : variable;
  };
  Stopper stopper(deadline);
  CaDiCaL::Solver solver;
  solver.set("quiet", 1);
  const auto clause = [&](std::initializer_list<Literal> literals) {
    for (const Literal literal : literals) solver.add(numbered(literal));
    solver.add(0);
  };
  for (const int node : nodes) {
    if (node == 0) clause({1});
    if (is_free(node)) continue;
    const auto [a, b] = logic.operands(node);
    clause({2 * node + 1, a});
    clause({2 * node + 1, b});
    clause({2 * node, a ^ 1, b ^ 1});
  }
  clause({goal});
  solver.connect_terminator(&stopper);
  solver.limit("conflicts", deadline.conflicts);
  constexpr int satisfiable = 10;
  constexpr int unsatisfiable = 20;
  const int status = solver.solve();
  if (deadline.interrupt != nullptr && deadline.interrupt->load()) throw Cancelled("interrupted");
  if (status != satisfiable) return {status == unsatisfiable ? Answer::impossible : Answer::undecided};
  Answer answer{Answer::possible};
  for (const int node : nodes) {
    if (is_free(node)) answer.values[node] = solver.val(numbered(2 * node)) > 0;
  }
  return answer;
}

bool diagram_is_false(const Logic& logic, Literal goal, const LogicWord& free) {
  MonotoneBdd bdd(static_cast<int>(free.size()), {.memory_bytes = std::size_t{64} << 20, .work = HUGE_VAL});
  // These diagrams have AND and OR but no negation, so each node has two: one for itself, and then one for its inverse.
  // A literal's diagram is thus at 2 * slot + literal % 2, where slot is the place of its node.
  std::vector<MonotoneBdd::Ref> diagrams{0, 1};
  std::unordered_map<int, std::size_t> slots{{0, 0}};
  const auto add = [&](int node, MonotoneBdd::Ref own, MonotoneBdd::Ref inverse) {
    if (slots.emplace(node, slots.size()).second) diagrams.insert(diagrams.end(), {own, inverse});
  };
  const auto of = [&](Literal literal) -> MonotoneBdd::Ref& {
    return diagrams[2 * slots.at(literal / 2) + literal % 2];
  };
  for (int i = 0; i < std::ssize(free); ++i) add(free[i] / 2, bdd.variable(i), bdd.inverse_of_variable(i));
  std::vector<int> nodes = logic.cone({goal}, [&](int at) { return slots.contains(at); });
  std::erase_if(nodes, [&](int node) { return slots.contains(node); });
  std::unordered_map<int, int> last_reader;
  for (const int node : nodes)
    last_reader[logic.operands(node).first / 2] = last_reader[logic.operands(node).second / 2] = node;
  std::size_t collect_at = 1 << 16;
  for (const int node : nodes) {
    if (!logic.is_gate(node) || bdd.exhausted()) return false;
    const auto [a, b] = logic.operands(node);
    add(node, bdd.min_max(of(a), of(b)).first, bdd.min_max(of(a ^ 1), of(b ^ 1)).second);
    for (const Literal read : {a, b}) {
      if (last_reader[read / 2] == node) of(read) = of(read ^ 1) = 0;
    }
    if (bdd.vertices().size() <= collect_at) continue;
    bdd.collect(diagrams);
    collect_at = std::max(collect_at, 3 * bdd.vertices().size());
  }
  return of(goal) == 0 && !bdd.exhausted();
}

Literal breaks_rule(Logic& logic, const LogicWord& output, const std::vector<LogicWord>& inputs,
                    const std::function<Literal(const std::vector<Literal>&)>& rule) {
  LogicWord threshold(output.size());
  for (Literal& bit : threshold) bit = logic.variable();
  std::vector<Literal> reached(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) reached[i] = logic.at_least(inputs[i], threshold);
  const Literal expected = rule(reached);
  return logic.differ(logic.at_least(output, threshold), expected);
}

}  // namespace axmed::check
