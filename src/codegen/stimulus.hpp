/// The inputs of test benches, with the outputs that the network's own evaluation gives for them.
#pragma once

#include <string>
#include <vector>

#include "codegen/unit.hpp"
#include "support/random.hpp"

namespace axmed {

/// A value of any width as '0' and '1', top bit first. It is held in offset form, so that strings compare as the
/// values do, whether they are signed or not.
using Word = std::string;

/// The bits as the hardware sees them.
[[nodiscard]] std::string bits_of(Word word, bool is_signed);

/// With its low bits as the circuit gives them, and the circuit's output for a window.
[[nodiscard]] Word as_kept(const Unit& unit, const Word& word);
[[nodiscard]] Word output_for(const Unit& unit, const std::vector<Word>& inputs);

/// The fixed threshold, or for a port another one for each turn; and a value that is so far from another, or one
/// further.
[[nodiscard]] Word test_threshold(const Unit& unit, int width, int turn);
[[nodiscard]] Word near_threshold(const Word& value, const Word& threshold, Random& random);
/// What becomes of the output under a threshold, if the unit has one.
[[nodiscard]] Word switched(const Unit& unit, const Word& centre, const Word& output, const Word& threshold);

[[nodiscard]] std::string hexadecimal(const std::string& bits);
/// Without `bits`, as wide as the digits.
[[nodiscard]] std::string verilog_hexadecimal(const std::string& digits, std::size_t bits = 0);
[[nodiscard]] std::string verilog_literal(const std::string& bits);

/// Any value, or else one of the extremes and their neighbours.
[[nodiscard]] Word random_word(int width, bool extreme, Random& random);

struct Case {
  std::vector<Word> inputs;
  std::string note;  ///< Set for a witness.
};

/// The worst-case witnesses, then cases with extremes, with ties, and with random values.
[[nodiscard]] std::vector<Case> test_cases(const Unit& unit, int width);

/// One clock of a datapath's bench: what is applied, and what must be seen before the edge.
struct Cycle {
  bool enable = true;
  bool valid = true;
  std::string data;      ///< Any port for a threshold, and then all inputs, the highest first.
  std::string expected;  ///< Empty while the pipeline fills.
  bool expected_valid = false;
  std::string note;
};

[[nodiscard]] std::vector<Cycle> test_cycles(const Unit& unit);

}  // namespace axmed
