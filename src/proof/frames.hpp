/// A design whose control runs by itself, such as a ring's pointer, as logic without time. A simulation in which the
/// data is unknown gives the control at every clock, and each clock of the rest is then a frame of plain logic.
#pragma once

#include <span>

#include "hdl/elaborate.hpp"
#include "proof/logic.hpp"

namespace axmed::check {

/// With unknown between the two values, AND is the minimum and OR the maximum.
enum Level : char { low, unknown_level, high };
using Levels = std::vector<Level>;  ///< By bit.

/// All unknown, but for the constants.
[[nodiscard]] Levels unknown_levels(const GateDesign& design);
/// The levels of a clock, from its inputs, and from the clock before. Without that, registers are as in `inputs`.
[[nodiscard]] Levels settled(const GateDesign& design, std::span<const Bit> cone, Levels inputs, const Levels& before);

/// What is known at each clock, for ever: clock 0 has the inputs `first`, and all later ones `running`. Without
/// `first`, nothing is known of the registers at clock 1.
class Timeline {
 public:
  /// Throws LimitError if that does not soon repeat.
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

class Frames {
 public:
  /// Where nothing is known of them, inputs may be anything, and so may registers at the `first` clock.
  Frames(const GateDesign& design, std::function<const Levels&(int)> known, int first)
      : design_(design), known_(std::move(known)), first_(first), literals_(design.gates.size()) {}

  /// Throws LimitError for a path that is too long.
  [[nodiscard]] Literal at(Bit bit, int clock);
  [[nodiscard]] LogicWord at(const BitWord& word, int clock);
  /// Lets a word be anything at a clock. It has not been asked for yet.
  void release(const BitWord& word, int clock);
  /// By bit and clock, all that has been needed so far.
  [[nodiscard]] const std::vector<std::map<int, Literal>>& literals() const { return literals_; }

  Logic logic;

 private:
  [[nodiscard]] Literal build(const Gate& gate, int clock);

  const GateDesign& design_;
  std::function<const Levels&(int)> known_;
  int first_;
  std::vector<std::map<int, Literal>> literals_;
  int depth_ = 0;
};

/// Every stretch of a net that is `bits` wide and has literals, at each time, each after those that it is made from.
[[nodiscard]] std::vector<LogicWord> words_in(const GateDesign& design,
                                              const std::vector<std::map<int, Literal>>& literals, std::size_t bits);

}  // namespace axmed::check
