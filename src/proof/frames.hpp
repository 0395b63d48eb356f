/// Turns a clocked design into logic without time, by making a copy of its gates, a frame, for each clock.
///
/// Some of a design's control runs by itself, such as a ring's pointer. A simulation in which all data is unknown gives
/// that control's value at every clock. Those values become constants, so that each frame is only the datapath.
#pragma once

#include <span>

#include "proof/harness.hpp"
#include "proof/logic.hpp"

namespace axmed::check {

/// A bit's value in a three-valued simulation. With unknown between the others, AND is the minimum and OR the maximum.
enum Level : char { low, unknown_level, high };
using Levels = std::vector<Level>;  ///< By bit.

/// Levels in which only the two constants and the tied inputs are known.
[[nodiscard]] Levels unknown_levels(const GateDesign& design, const Ties& ties = {});
/// The levels of the bits of `cone` in one clock, given that clock's `inputs` and the levels of the clock `before`. If
/// `before` is empty, registers keep the levels that they have in `inputs`.
[[nodiscard]] Levels settled(const GateDesign& design, std::span<const Bit> cone, Levels inputs, const Levels& before);

/// What is known at each clock, for ever: clock 0 has the inputs `first`, and all later clocks have `running`. If
/// `first` is empty, nothing is known of the registers at clock 1.
class Timeline {
 public:
  /// Throws LimitError if the levels do not soon repeat.
  Timeline(const GateDesign& design, std::span<const Bit> cone, const Levels& first, const Levels& running);

  [[nodiscard]] const Levels& at(int clock) const {
    return clocks_[clock < end() ? clock : steady_ + (clock - steady_) % (end() - steady_)];
  }
  /// The clocks from steady() to before end() come again and again.
  [[nodiscard]] int steady() const { return steady_; }
  [[nodiscard]] int end() const { return static_cast<int>(clocks_.size()); }

 private:
  std::vector<Levels> clocks_;
  int steady_ = 0;
};

/// The literal of a gate within one clock. `operand` gives the literal of a bit, and is not asked for a multiplexer's
/// input that a constant rules out. An input, an unknown bit, a flip-flop and a closed latch may be anything, and so
/// are new variables.
[[nodiscard]] Literal literal_of(const Gate& gate, Logic& logic, const std::function<Literal(Bit)>& operand);

/// Makes the literal of any bit at any clock, when it is first asked for.
class Frames {
 public:
  /// Inputs whose levels are not known may be anything, and so may such registers at the `first` clock. The timeline or
  /// the levels must outlive this object.
  Frames(const GateDesign& design, const Timeline& known, int first)
      : design_(design), known_(std::bind_front(&Timeline::at, &known)), first_(first) {}
  /// The same levels are known at every clock, and the first clock is 0.
  Frames(const GateDesign& design, const Levels& known)
      : design_(design), known_([&known](int /*clock*/) -> const Levels& { return known; }) {}

  /// Throws LimitError for a path that is too long.
  [[nodiscard]] Literal at(Bit bit, int clock);
  [[nodiscard]] LogicWord at(const BitWord& word, int clock);
  /// Lets a word be anything at a clock, whatever drives it. That must come before the word is asked for.
  void release(const BitWord& word, int clock);
  /// By bit and then by clock, all the literals that have been made so far.
  [[nodiscard]] const std::vector<std::map<int, Literal>>& literals() const { return literals_; }

  Logic logic;

 private:
  const GateDesign& design_;
  std::function<const Levels&(int)> known_;
  int first_ = 0;
  std::vector<std::map<int, Literal>> literals_{design_.gates.size()};
  int depth_ = 0;
};

/// Every aligned part of a net that is `bits` wide, at each clock at which all its bits have literals. A word comes
/// after the words that it is computed from.
[[nodiscard]] std::vector<LogicWord> words_in(const GateDesign& design,
                                              const std::vector<std::map<int, Literal>>& literals, std::size_t bits);

}  // namespace axmed::check
