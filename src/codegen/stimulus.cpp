/// Generates the test cases, and models a datapath's pipeline to find the output that is due in each clock cycle. All
/// random numbers have fixed seeds, so the same parameters always give the same testbench.
#include "codegen/stimulus.hpp"

#include <algorithm>
#include <cmath>

#include "circuits/centres.hpp"
#include "network/footprint.hpp"
#include "network/sliding.hpp"

namespace axmed {
namespace {

/// A threshold port that was given no value gets a new random value after this many test cases.
constexpr int cases_per_threshold = 20;

/// Turns a witness, which is a permutation of 0 to n-1, into a test case. If `width` bits cannot hold n different
/// values, the values are shifted and clamped to the range, so that those around the network's output stay distinct.
Case witness_case(const Unit& unit, const std::vector<int>& witness, int width, int distance, bool below) {
  const int most = (1 << std::min(width, 7)) - 1;
  const int answer = evaluate(unit.network, witness);
  const int lowest = std::ssize(witness) - 1 <= most ? 0 : answer - (most + (below ? 0 : 1)) / 2;
  Case result{.note = fmt::format("The worst case: {} {} the target rank.", distance, below ? "below" : "above")};
  for (const int value : witness) {
    result.inputs.push_back(fmt::format("{:0{}b}", std::clamp(value - lowest, 0, most), width));
  }
  return result;
}

/// Returns a + b, or a - b if `subtracts`, modulo 2^width. Both words have the same width.
Word sum_of(Word a, const Word& b, bool subtracts) {
  int carry = subtracts ? 1 : 0;
  for (std::size_t i = a.size(); i-- > 0; carry /= 2) {
    carry += (a[i] - '0') + ((b[i] - '0') ^ (subtracts ? 1 : 0));
    a[i] = static_cast<char>('0' + carry % 2);
  }
  return a;
}

Word inverted(Word word) {
  for (char& bit : word) bit ^= 1;
  return word;
}

}  // namespace

std::pair<Word, Word> extreme_bounds(const Unit& unit, int width) {
  const Word margin = fmt::format("{:0{}b}", unit.switching().whole_margin(), width);
  return {margin, inverted(margin)};
}

std::string bits_of(Word word, bool is_signed) {
  if (is_signed) word[0] ^= 1;
  return word;
}

std::string hexadecimal(const std::string& bits) {
  std::string digits((bits.size() + 3) / 4, '\0');
  for (std::size_t i = 0; i < bits.size(); ++i) {
    char& digit = digits[digits.size() - 1 - (bits.size() - 1 - i) / 4];
    digit = static_cast<char>(2 * digit + (bits[i] == '1' ? 1 : 0));
  }
  for (char& digit : digits) digit = "0123456789abcdef"[static_cast<unsigned char>(digit)];
  return digits;
}

std::string verilog_hexadecimal(const std::string& digits, std::size_t bits) {
  // Simulators limit the length of a token, so a long constant becomes a concatenation of shorter ones.
  constexpr std::size_t longest = 256;
  const std::size_t head = (digits.size() - 1) % longest + 1;
  std::string pieces =
      fmt::format("{}'h{}", bits == 0 ? 4 * head : bits - 4 * (digits.size() - head), digits.substr(0, head));
  for (std::size_t i = head; i < digits.size(); i += longest)
    pieces += ", " + verilog_hexadecimal(digits.substr(i, longest));
  return head == digits.size() ? pieces : "{" + pieces + "}";
}

std::string verilog_literal(const std::string& bits) { return verilog_hexadecimal(hexadecimal(bits), bits.size()); }

Word random_word(int width, bool extreme, Random& random) {
  Word word(width, random.coin() ? '1' : '0');
  for (int i = 0; i < width; ++i) {
    if (!extreme || i == 0 || i == width - 1) word[i] = random.coin() ? '1' : '0';
  }
  return word;
}

Word test_threshold(const Unit& unit, int width, int turn) {
  if (unit.switching().from_port && !unit.switching().threshold) {
    Random random(turn);
    const int zeros = random.below(std::min(width, 4));
    return std::string(zeros, '0') + random_word(width - zeros, turn % 5 == 4, random);
  }
  // A floating-point type is tested on whole numbers of `width` bits. Its threshold may be larger than those or have a
  // fraction, so the threshold is limited and rounded down.
  const double given = unit.switching().threshold.value_or(0);
  const double value = unit.format.kind == FormatInfo::software && unit.spec.c.type == ValueType::float32
                           ? static_cast<float>(given)
                           : given;
  return fmt::format("{:0{}b}", static_cast<std::uint64_t>(std::min(value, std::ldexp(1, std::min(width, 53)) - 1)),
                     width);
}

Word near_threshold(const Word& value, const Word& threshold, Random& random) {
  const bool below = random.coin();
  return sum_of(sum_of(value, threshold, below), fmt::format("{:0{}b}", random.below(2), value.size()), below);
}

Word switched(const Unit& unit, const Word& centre, const Word& output, const Word& threshold) {
  const auto [low, high] = std::minmax(centre, output);
  const std::optional<Replace> replace = unit.switching().replacement.pixels;
  const auto [bottom, top] = extreme_bounds(unit, static_cast<int>(centre.size()));
  const bool allowed = replace == Replace::bright     ? centre > output
                       : replace == Replace::dark     ? centre < output
                       : replace == Replace::extremes ? centre <= bottom || centre >= top
                                                      : true;
  return !unit.switching() || (allowed && sum_of(high, low, true) > threshold) ? output : centre;
}

std::vector<Case> test_cases(const Unit& unit, int width) {
  constexpr int random_cases = 200;
  std::vector<Case> cases;
  if (const auto& quality = unit.quality) {
    if (quality->d_left > 0) cases.push_back(witness_case(unit, quality->witness_left, width, quality->d_left, true));
    if (quality->d_right > 0)
      cases.push_back(witness_case(unit, quality->witness_right, width, quality->d_right, false));
  }
  Random random(1);
  for (int i = 0; i < random_cases; ++i) {
    std::vector<Word>& inputs = cases.emplace_back().inputs;
    for (int k = 0; k < unit.network.inputs(); ++k) {
      const bool tie = i % 4 == 1 && k > 0 && random.coin();
      inputs.push_back(tie ? inputs[random.below(k)] : random_word(width, i % 4 == 0, random));
    }
    const std::optional<int> centre = centre_of(unit.footprint);
    if (centre && i % 4 == 3 && unit.switching().replacement.pixels == Replace::extremes) {
      const Word near_end = near_threshold(Word(width, '0'), extreme_bounds(unit, width).first, random);
      inputs[*centre] = random.coin() ? near_end : inverted(near_end);
    }
    if (!unit.switching() || !centre || i % 4 != 2) continue;
    std::ranges::fill(inputs, as_kept(unit, inputs[0]));
    inputs[*centre] = near_threshold(inputs[0], test_threshold(unit, width, i / cases_per_threshold), random);
  }
  return cases;
}

Word as_kept(const Unit& unit, const Word& word) {
  const std::size_t kept = unit.spec.selection.style.precision.keep_bits;
  return kept == 0 ? word : word.substr(0, kept) + "1" + std::string(word.size() - kept - 1, '0');
}

Word output_for(const Unit& unit, const std::vector<Word>& inputs) {
  const int compared = unit.spec.selection.style.precision.compared().value_or(unit.width());
  return as_kept(unit,
                 evaluate_by(unit.network, inputs, [&](std::string_view word) { return word.substr(0, compared); }));
}

std::vector<Cycle> test_cycles(const Unit& unit) {
  const Footprint footprint = unit.network.footprint();
  const Window window = footprint.window();
  const int latency = unit.latency();
  const int centre = unit.switching().centre_row * window.width + footprint.centre().column;
  Random random(2);
  std::vector<Cycle> cycles;
  // What the datapath took in one enabled clock cycle. `output` is empty until the first window is full.
  struct Taken {
    bool valid;
    Word output;
    Word centre;
    Word threshold;
  };
  std::vector<Taken> taken;  // One for each enabled clock cycle so far.
  // The window, row by row, after the last enabled clock cycle.
  std::vector<Word> seen(std::size_t{1} * window.width * window.height);
  Word threshold;

  // Appends one cycle that applies `column`. The output that is due belongs to the window of `latency` enabled cycles
  // earlier. A cycle that is not enabled leaves `seen` and `taken` as they were.
  const auto clock = [&](const std::vector<Word>& column, bool enable, const std::string& note) {
    Cycle cycle{.enable = enable, .valid = random.below(4) != 0, .note = note};
    std::vector<Word> now = seen;
    std::shift_left(now.begin(), now.end(), 1);
    if (unit.switching().from_port) cycle.data = threshold;
    for (int row = window.height - 1; row >= 0; --row) {
      cycle.data += bits_of(column[row], unit.spec.selection.is_signed);
      now[window_input(window, row, 0)] = column[row];
    }
    std::vector<Word> inputs(footprint.size());
    for (int i = 0; i < footprint.size(); ++i) inputs[i] = now[footprint.place_of(i)];
    const bool full = std::ssize(taken) >= window.width - 1;
    taken.push_back({cycle.valid, full ? output_for(unit, inputs) : "", now[centre], threshold});
    if (std::ssize(taken) > latency) {
      const Taken& due = taken[taken.size() - 1 - latency];
      const Word& obeyed = taken[taken.size() - 1 - std::min(threshold_lag(unit.spec.selection), latency)].threshold;
      if (!due.output.empty())
        cycle.expected = bits_of(switched(unit, due.centre, due.output, obeyed), unit.spec.selection.is_signed);
      cycle.expected_valid = due.valid;
    }
    cycles.push_back(std::move(cycle));
    if (enable) seen = std::move(now);
    if (!enable) taken.pop_back();
  };
  const auto noise = [&] {
    std::vector<Word> column(window.height);
    for (Word& word : column) word = random_word(unit.width(), false, random);
    return column;
  };

  for (int number = 0; const Case& test : test_cases(unit, unit.width())) {
    threshold = test_threshold(unit, unit.width(), number++ / cases_per_threshold);
    for (int delay = window.width - 1; delay >= 0; --delay) {
      while (unit.spec.clock_enable && random.below(4) == 0) clock(noise(), false, "");
      std::vector<Word> column(window.height);
      for (int row = 0; row < window.height; ++row) {
        const int input = window_input(footprint, row, delay);
        // A gap in the footprint is no input of the network, but may be the centre that the threshold compares with. So
        // a gap gets a value near the threshold's decision.
        column[row] =
            input >= 0 ? test.inputs[input] : near_threshold(output_for(unit, test.inputs), threshold, random);
      }
      clock(column, true, delay == 0 ? test.note : "");
    }
  }
  for (int i = 0; i < latency; ++i) clock(noise(), true, "");
  return cycles;
}

}  // namespace axmed
