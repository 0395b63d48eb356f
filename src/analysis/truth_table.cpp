/// The exhaustive engine, which runs the network on every binary input, one slice of 1024 at a time. On 0 and 1 a
/// minimum is an AND and a maximum is an OR, so one operation on a word evaluates a node on 64 binary inputs.
///
/// Row r of the truth table is the binary input whose bits spell r, and is held in bit r % 64 of word r / 64. The
/// network's first 10 inputs thus vary across the lanes of a slice, and the remaining inputs vary from slice to slice.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "analysis/engines.hpp"
#include "analysis/slices.hpp"
#include "analysis/watch.hpp"

namespace axmed {
namespace {

constexpr int most_inputs = 35;
constexpr int word_inputs = 6;   ///< The number of inputs that vary within a 64-bit word.
constexpr int lane_inputs = 10;  ///< The number of inputs that vary within a slice.
static_assert(1 << lane_inputs == Slice::lanes);

/// Element k is the mask of the bit positions, from 0 to 63, that have k ones when written in binary.
constexpr auto lanes_of_weight = [] {
  std::array<std::uint64_t, word_inputs + 1> masks{};
  for (unsigned lane = 0; lane < 64; ++lane) masks[std::popcount(lane)] |= std::uint64_t{1} << lane;
  return masks;
}();

/// Returns the values of one input in the 64 rows of word number `word` of the truth table. The first inputs give the
/// fixed patterns 0xaaaa..., 0xcccc..., 0xf0f0... and so on, and a later input is constant within a word.
std::uint64_t column(int input, std::uint64_t word) {
  if (input < word_inputs) return ~(~std::uint64_t{0} / ((std::uint64_t{1} << (1 << input)) + 1));
  return 0 - ((word >> (input - word_inputs)) & 1);
}

}  // namespace

Counts count_by_truth_table(const Network& net) {
  const int n = net.inputs();
  if (n > most_inputs) {
    throw LimitError(
        fmt::format("the exhaustive engine takes up to {} inputs, not {}; use `engine` auto, or "
                    "`engine` sample for an estimate",
                    most_inputs, n));
  }
  const Program program = compile(net);
  std::vector<Slice> slots(program.slots);
  const std::uint64_t table_words = std::uint64_t{1} << std::max(n - word_inputs, 0);
  const int words = static_cast<int>(std::min<std::uint64_t>(table_words, Slice::words));
  const std::uint64_t valid = n >= word_inputs ? ~std::uint64_t{0} : (std::uint64_t{1} << (1 << n)) - 1;

  Counts counts{.ones = std::vector<Count>(n + 1), .lightest_one = bit(n) - 1};
  int heaviest = 0;
  int lightest = n;
  for (std::uint64_t first = 0; first < table_words; first += words) {
    // After the first slice, only the inputs from `lane_inputs` to `changed` - 1 differ from the previous slice.
    const int changed = first == 0 ? n : word_inputs + std::countr_zero(first) + 1;
    for (int i = first == 0 ? 0 : lane_inputs; i < changed; ++i) {
      for (int w = 0; w < words; ++w) slots[i].word[w] = column(i, first + w);
    }
    Watch::tick(1 + program.gates.size() / 16);
    run(program, slots.data(), words);
    for (int w = 0; w < words; ++w) {
      const std::uint64_t output = slots[program.outputs[0]].word[w];
      const auto input_at = [&](std::uint64_t lanes) { return Bits{(first + w) * 64 + std::countr_zero(lanes)}; };
      // A row's weight is the number of ones in its word's number, plus the k ones in its bit position.
      for (int k = 0, weight = std::popcount(first + w); k <= std::min(n, word_inputs); ++k, ++weight) {
        const std::uint64_t ones = output & lanes_of_weight[k] & valid;
        const std::uint64_t zeros = ~output & lanes_of_weight[k] & valid;
        if (ones != 0) counts.ones[weight] += std::popcount(ones);
        if (weight < lightest && ones != 0) {
          lightest = weight;
          counts.lightest_one = input_at(ones);
        }
        if (weight > heaviest && zeros != 0) {
          heaviest = weight;
          counts.heaviest_zero = input_at(zeros);
        }
      }
    }
  }
  return counts;
}

}  // namespace axmed
