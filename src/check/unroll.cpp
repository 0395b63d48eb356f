/// Follows a pipeline's output backwards through its registers. A bit's age is the number of clocks before the output.
#include "check/unroll.hpp"

#include "proof/frames.hpp"

namespace axmed::check {
namespace {

constexpr int longest_path = 8000;
constexpr int most_nodes = 20'000'000;

class Unroller {
 public:
  Unroller(const GateDesign& design, const Ties& ties)
      : design_(design), constants_(unknown_levels(design, ties)), entered_(design.gates.size()) {
    result_.literals.resize(design.gates.size());
  }

  Unrolled run(const std::vector<Bit>& cone, const BitWord& output) {
    // The constants and the held inputs pass one register in each clock, until nothing more becomes known.
    for (Levels before; before != constants_; ++result_.settling) {
      before = constants_;
      constants_ = settled(design_, cone, before, before);
    }
    for (const Bit bit : output) result_.output.push_back(at(bit, 0));
    result_.settling += oldest_;
    return std::move(result_);
  }

 private:
  /// The memo tables of passes() and held_or_at() for the muxes that feed one register, `own`.
  struct Holding {
    Bit own = 0;
    std::map<Bit, bool> passes;
    std::map<Bit, Literal> made;
  };

  /// Returns the literal for the value of `bit`, `age` clocks before the output, and builds it on first use.
  Literal at(Bit bit, int age) {
    if (constants_[bit] != unknown_level) return constants_[bit] == high;
    if (result_.feedback) return false;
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
    const Gate& gate = design_.gates[bit];
    if (gate.kind != Gate::flip_flop)
      return literal_of(gate, result_.logic, [&](Bit operand) { return at(operand, age); });
    if (entered_[bit]) result_.feedback = bit;
    entered_[bit] = 1;
    Holding holding{bit};
    const Literal next = held_or_at(gate.a, age + 1, holding);
    entered_[bit] = 0;
    return next;
  }

  /// Returns whether the value of the register `own` can reach `bit` through the data inputs of muxes alone.
  bool passes(Bit bit, Bit own, std::map<Bit, bool>& known, int depth = 0) const {
    const Gate& gate = design_.gates[bit];
    if (bit == own || gate.kind != Gate::choose || depth > longest_path) return bit == own;
    if (const auto found = known.find(bit); found != known.end()) return found->second;
    const bool through_a = constants_[gate.control] != high && passes(gate.a, own, known, depth + 1);
    return known[bit] = (constants_[gate.control] != low && passes(gate.b, own, known, depth + 1)) || through_a;
  }

  /// Works like at(), but puts a free variable in place of the register's old value where muxes only pass that value
  /// on. So a register that merely holds its value does not count as feedback.
  Literal held_or_at(Bit bit, int age, Holding& holding) {
    if (bit == holding.own) return result_.logic.variable();
    if (!passes(bit, holding.own, holding.passes)) return at(bit, age);
    if (const auto found = holding.made.find(bit); found != holding.made.end()) return found->second;
    const Gate& gate = design_.gates[bit];
    const Literal select = at(gate.control, age);
    const Literal if_false = select == true ? Literal() : held_or_at(gate.a, age, holding);
    const Literal if_true = select == false ? Literal() : held_or_at(gate.b, age, holding);
    return holding.made[bit] = mux(select, if_true, if_false);
  }

  const GateDesign& design_;
  Levels constants_;           ///< The bits that are constant once the pipeline is running.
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
