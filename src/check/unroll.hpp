/// A pipeline as logic without time: its output now, from its inputs at earlier clocks.
#pragma once

#include "proof/harness.hpp"
#include "proof/logic.hpp"

namespace axmed::check {

struct Unrolled {
  Logic logic;
  LogicWord output;
  /// By bit, and by how many clocks ago. Only what the output depends on is here.
  std::vector<std::map<int, Literal>> literals;
  int settling = 0;  ///< The clocks after which the start no longer matters, and the held inputs have had their effect.
  std::optional<Bit> feedback;  ///< A register that depends on its own past. With one, the rest means nothing.

  /// The ages at which the output depends on a word.
  [[nodiscard]] std::set<int> ages_of(const BitWord& word) const;
  /// An input's word at an age. A bit that nothing depends on gets a variable now.
  [[nodiscard]] LogicWord input_at(const BitWord& word, int age);
};

/// A register or a latch that may keep its value, as after an if without an else, is taken to keep just anything. What
/// is then proved holds whatever it kept.
[[nodiscard]] Unrolled unroll(const GateDesign& design, const std::vector<Bit>& cone, const BitWord& output,
                              const Ties& ties);

}  // namespace axmed::check
