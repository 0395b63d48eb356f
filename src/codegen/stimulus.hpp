/// Test inputs for the generated testbenches, and the expected outputs, which come from evaluating the network in
/// software.
#pragma once

#include <string>
#include <vector>

#include "codegen/unit.hpp"
#include "support/random.hpp"

namespace axmed {

/// A value of any width, as '0' and '1' with the top bit first. A signed value is held in offset binary, which is two's
/// complement with the sign bit inverted. So the strings compare as the values do, whether or not those are signed.
using Word = std::string;

/// Converts a Word to the bits that the hardware sees, which are two's complement for a signed value. The same call
/// also converts back.
[[nodiscard]] std::string bits_of(Word word, bool is_signed);

/// Returns the word as a circuit with `keep_bits` outputs it, with the dropped low bits replaced by 100...0. Without
/// `keep_bits`, the word is unchanged.
[[nodiscard]] Word as_kept(const Unit& unit, const Word& word);
/// Returns the network's output for one window, with `keep_bits` or `compare_bits` applied, but without the threshold.
[[nodiscard]] Word output_for(const Unit& unit, const std::vector<Word>& inputs);

/// Returns the threshold to test with. That is the threshold in the parameters, or 0 if they have none. But for a
/// threshold port that was given no value, it is a random word that depends on `turn`.
[[nodiscard]] Word test_threshold(const Unit& unit, int width, int turn);
/// Returns a word that is above or below `value` by `threshold` or by `threshold` + 1, modulo the width. These are the
/// differences on either side of the threshold's decision.
[[nodiscard]] Word near_threshold(const Word& value, const Word& threshold, Random& random);
/// For Replace::extremes, returns the greatest word at the lower end of the range, and the least word at the upper end.
[[nodiscard]] std::pair<Word, Word> extreme_bounds(const Unit& unit, int width);
/// Returns `output` if it differs from `centre` by more than `threshold` and may replace `centre`, and otherwise
/// `centre`. If the unit's filter does not switch, always returns `output`.
[[nodiscard]] Word switched(const Unit& unit, const Word& centre, const Word& output, const Word& threshold);

/// Converts a string of '0' and '1' to hexadecimal digits.
[[nodiscard]] std::string hexadecimal(const std::string& bits);
/// Returns hexadecimal digits as a Verilog constant that is `bits` wide. If `bits` is 0, each digit counts 4 bits.
[[nodiscard]] std::string verilog_hexadecimal(const std::string& digits, std::size_t bits = 0);
/// Returns a string of '0' and '1' as a Verilog constant of the same width.
[[nodiscard]] std::string verilog_literal(const std::string& bits);

/// Returns a random word. If `extreme`, all bits but the top and the bottom one are equal, so the word is at or next to
/// an end of the range or the middle of the range.
[[nodiscard]] Word random_word(int width, bool extreme, Random& random);

/// One value for each of the network's inputs.
struct Case {
  std::vector<Word> inputs;
  std::string note;  ///< A comment for the testbench. Only a worst-case witness has one.
};

/// Returns the worst-case witnesses of the network's analysis, followed by seeded random cases. The random cases take
/// turns to have extreme values, ties, a centre near the threshold if there is one, and uniform values. With
/// Replace::extremes, the last kind has a centre near the margin.
[[nodiscard]] std::vector<Case> test_cases(const Unit& unit, int width);

/// One clock cycle of a datapath's testbench: the inputs to apply, and the outputs that must be seen before the rising
/// edge.
struct Cycle {
  bool enable = true;           ///< The value of the port ce.
  bool valid = true;            ///< The value of the port in_valid.
  std::string data;             ///< The bits of the threshold port, if any, and then of in_data; the top bit first.
  std::string expected;         ///< The bits of out_data. Empty while the pipeline fills.
  bool expected_valid = false;  ///< The value of the port out_valid.
  std::string note;             ///< A comment for the testbench.
};

/// Returns the clock cycles that feed all test cases to a datapath, one column in each cycle, and then drain its
/// pipeline. If the datapath has a clock enable, random stalls are inserted.
[[nodiscard]] std::vector<Cycle> test_cycles(const Unit& unit);

}  // namespace axmed
