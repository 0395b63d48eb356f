#include "check/unroll.hpp"

namespace axmed::check {
namespace {

constexpr int longest_path = 8000;
constexpr int most_nodes = 20'000'000;
/// Stands for a bit that is not constant. Otherwise a bit's constant is its literal.
constexpr Literal varies = -1;

class Unroller {
 public:
  Unroller(const GateDesign& design, const Ties& ties)
      : design_(design), constants_(design.gates.size(), varies), entered_(design.gates.size()) {
    result_.literals.resize(design.gates.size());
    constants_[0] = 0;
    constants_[1] = 1;
    for (const auto& [bit, value] : ties) constants_[bit] = value ? 1 : 0;
  }

  Unrolled run(const std::vector<Bit>& cone, const BitWord& output) {
    for (bool changed = true; changed; ++result_.settling) {
      changed = false;
      std::vector<Literal> before = constants_;
      for (const Bit bit : cone) {
        if (constants_[bit] != varies) continue;
        const Gate& gate = design_.gates[bit];
        constants_[bit] = gate.kind == Gate::flip_flop ? before[gate.a] : folded(gate);
        changed = changed || constants_[bit] != varies;
      }
    }
    for (const Bit bit : output) result_.output.push_back(at(bit, 0));
    result_.settling += oldest_;
    return std::move(result_);
  }

 private:
  /// What is known of the choices before one register.
  struct Holding {
    Bit own = 0;
    std::map<Bit, bool> passes;
    std::map<Bit, Literal> made;
  };

  [[nodiscard]] Literal folded(const Gate& gate) const {
    const Literal a = constants_[gate.a];
    const Literal b = constants_[gate.b];
    const Literal control = constants_[gate.control];
    switch (gate.kind) {
      case Gate::invert:
        return a == varies ? varies : a ^ 1;
      case Gate::both:
        return a == 0 || b == 0 ? 0 : a == b ? a : varies;
      case Gate::either:
        return a == 1 || b == 1 ? 1 : a == b ? a : varies;
      case Gate::differ:
        return a == varies || b == varies ? varies : a ^ b;
      case Gate::choose:
        return control == 0 || a == b ? a : control == 1 ? b : varies;
      default:
        return varies;
    }
  }

  Literal at(Bit bit, int age) {
    if (constants_[bit] != varies) return constants_[bit];
    if (result_.feedback) return 0;
    if (const auto found = result_.literals[bit].find(age); found != result_.literals[bit].end()) return found->second;
    if (++depth_ > longest_path || result_.logic.size() > most_nodes) {
      throw LimitError(design_.file + ": the design is too deep or too large to unroll");
    }
    oldest_ = std::max(oldest_, age);
    const Literal made = build(bit, age);
    --depth_;
    return result_.literals[bit][age] = made;
  }

  Literal build(Bit bit, int age) {
    Logic& logic = result_.logic;
    const Gate& gate = design_.gates[bit];
    if (gate.kind == Gate::unknown || gate.kind == Gate::input) return logic.variable();
    if (gate.kind == Gate::choose) return choice(gate, age, [&](Bit arm) { return at(arm, age); });
    if (gate.kind == Gate::flip_flop) {
      if (entered_[bit]) result_.feedback = bit;
      entered_[bit] = 1;
      Holding holding{bit};
      const Literal next = held_or_at(gate.a, age + 1, holding);
      entered_[bit] = 0;
      return next;
    }
    const Literal a = at(gate.a, age);
    if (gate.kind == Gate::invert) return a ^ 1;
    if (gate.kind == Gate::latch) {
      const Literal open = at(gate.control, age) ^ (gate.active_low ? 1 : 0);
      return logic.choose(open, a, logic.variable());
    }
    const Literal b = at(gate.b, age);
    return gate.kind == Gate::both     ? logic.both(a, b)
           : gate.kind == Gate::either ? logic.either(a, b)
                                       : logic.differ(a, b);
  }

  /// An arm that a held input rules out is never looked at.
  template <class Arm>
  Literal choice(const Gate& gate, int age, const Arm& arm) {
    const Literal select = at(gate.control, age);
    if (select == 0 || select == 1) return arm(select == 1 ? gate.b : gate.a);
    const Literal no = arm(gate.a);
    return result_.logic.choose(select, arm(gate.b), no);
  }

  /// Whether a register's own value is among those that choices can pass to a bit.
  bool passes(Bit bit, Bit own, std::map<Bit, bool>& known, int depth = 0) const {
    const Gate& gate = design_.gates[bit];
    if (bit == own || gate.kind != Gate::choose || depth > longest_path) return bit == own;
    if (const auto found = known.find(bit); found != known.end()) return found->second;
    const bool through_a = constants_[gate.control] != 1 && passes(gate.a, own, known, depth + 1);
    return known[bit] = (constants_[gate.control] != 0 && passes(gate.b, own, known, depth + 1)) || through_a;
  }

  /// Like at(), but with anything in place of the register's own value, where that is only passed on.
  Literal held_or_at(Bit bit, int age, Holding& holding) {
    if (bit == holding.own) return result_.logic.variable();
    if (!passes(bit, holding.own, holding.passes)) return at(bit, age);
    if (const auto found = holding.made.find(bit); found != holding.made.end()) return found->second;
    const Literal made = choice(design_.gates[bit], age, [&](Bit arm) { return held_or_at(arm, age, holding); });
    return holding.made[bit] = made;
  }

  const GateDesign& design_;
  std::vector<Literal> constants_;
  std::vector<char> entered_;  ///< The registers on the path that is being followed.
  Unrolled result_;
  int depth_ = 0;
  int oldest_ = 0;
};

}  // namespace

std::set<int> Unrolled::ages_of(const BitWord& word) const {
  std::set<int> ages;
  for (const Bit bit : word) {
    for (const auto& [age, literal] : literals[bit]) ages.insert(age);
  }
  return ages;
}

LogicWord Unrolled::input_at(const BitWord& word, int age) {
  LogicWord made;
  for (const Bit bit : word) {
    if (!literals[bit].contains(age)) literals[bit][age] = logic.variable();
    made.push_back(literals[bit][age]);
  }
  return made;
}

Unrolled unroll(const GateDesign& design, const std::vector<Bit>& cone, const BitWord& output, const Ties& ties) {
  return Unroller(design, ties).run(cone, output);
}

}  // namespace axmed::check
