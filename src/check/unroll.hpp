/// Unrolls a pipeline into combinational logic, which gives the present output from the inputs of earlier clocks.
#pragma once

#include "proof/harness.hpp"
#include "proof/logic.hpp"

namespace axmed::check {

struct Unrolled {
  Logic logic;
  LogicWord output;
  /// literals[bit][age] is the bit's value `age` clocks ago. Only the values that the output depends on are present.
  std::vector<std::map<int, Literal>> literals;
  int settling = 0;  ///< The clocks after which the start no longer matters, and the held inputs have had their effect.
  std::optional<Bit> feedback;  ///< A register that depends on its own past. If set, the other members are invalid.

  /// The ages at which the output depends on a word.
  [[nodiscard]] std::set<int> ages_of(const BitWord& word) const;
  /// An input's word at an age. A bit that nothing depends on gets a variable now.
  [[nodiscard]] LogicWord input_at(const BitWord& word, int age);
};

/// Unrolls the logic behind `output`, with the inputs in `ties` held. If a register or a latch may keep its value, as
/// after an if without an else, the kept value becomes a free variable. A proof then holds whatever value was kept.
[[nodiscard]] Unrolled unroll(const GateDesign& design, const std::vector<Bit>& cone, const BitWord& output,
                              const Ties& ties);

}  // namespace axmed::check
