#include "optimal/solver.hpp"

#include <cmath>
#include <map>
#include <unordered_map>

#include "certificate/checker.hpp"
#include "helpers/helpers.hpp"
#include "network/pair_list.hpp"

namespace axmed::test {
namespace {

/// Lists every function of up to 5 inputs, as a truth table, with the fewest comparators that compute it.
class Enumeration {
 public:
  Enumeration(int inputs, int most, bool fan_out) : fan_out_(fan_out) {
    for (int input = 0; input < inputs; ++input) {
      std::uint32_t table = 0;
      for (int pattern = 0; pattern < 1 << inputs; ++pattern) table |= (pattern >> input & 1U) << pattern;
      signals_[input] = table;
    }
    fewest[signals_[0]] = 0;
    if (inputs > 1) add(0, 1, inputs, 0, 1, most);  // The inputs are alike, so the first comparator can be fixed.
  }

  std::unordered_map<std::uint32_t, int> fewest;

 private:
  /// Any network can be listed with its pairs (high, low) of signals in ascending order.
  void add(int low, int high, int count, unsigned used, int comparators, int most) {
    std::uint32_t* const signal = signals_.data();
    signal[count] = signal[low] & signal[high];
    signal[count + 1] = signal[low] | signal[high];
    if (signal[count] == signal[low] || signal[count] == signal[high]) return;
    for (const int made : {count, count + 1}) {
      int& known = fewest.try_emplace(signal[made], comparators).first->second;
      if (comparators < known) known = comparators;
    }
    if (!fan_out_) used |= 1U << low | 1U << high;
    for (int j = comparators + 1 == most ? count : high; comparators < most && j < count + 2; ++j) {
      for (int i = j == high ? low + 1 : 0; i < j; ++i) {
        if (((used >> i | used >> j) & 1) == 0) add(i, j, count + 2, used, comparators + 1, most);
      }
    }
  }

  bool fan_out_;
  std::array<std::uint32_t, 20> signals_{};
};

/// Returns the sum of the squared rank errors over all orderings, and the worst rank error.
std::pair<int, int> errors_of(std::uint32_t table, int inputs, int rank) {
  std::array<int, 5> order{0, 1, 2, 3, 4};  // The inputs from the largest value down.
  std::pair<int, int> errors;
  do {
    int output_rank = inputs + 1;
    for (unsigned pattern = 0; (table >> pattern & 1) == 0;) pattern |= 1U << order[inputs - --output_rank];
    errors.first += (output_rank - rank) * (output_rank - rank);
    errors.second = std::max(errors.second, std::abs(output_rank - rank));
  } while (std::next_permutation(order.begin(), order.begin() + inputs));
  return errors;
}

/// Expects the solver to give a valid certificate if the claim holds, and otherwise a counterexample.
void expect_decided(optimal::Solver& solver, const LowerBound& claim, bool holds) {
  SCOPED_TRACE(statement(claim));
  const std::optional<Network> found = solver.refute(claim);
  EXPECT_EQ(!found, holds);
  if (!found) {
    EXPECT_TRUE(check_certificate(solver.certificate(claim), "proof", [](std::size_t /*memory*/) {}) == claim);
    return;
  }
  const RankDistribution quality = analyze(*found, {Engine::permutations});
  EXPECT_LE(found->size(), claim.comparators);
  EXPECT_LE(quality.distance(), claim.distance.value_or(max_inputs));
  EXPECT_TRUE(!claim.q || std::llround(quality.q * static_cast<double>(claim.q->denominator)) < claim.q->numerator);
  EXPECT_TRUE(claim.fan_out || !first_fan_out(*found));
}

TEST(OptimalThreads, EveryClaimUpToFiveInputsAgreesWithPlainEnumeration) {
  constexpr int most = 6;  // The median of five is exact with seven.
  for (const bool fan_out : {false, true}) {
    for (int inputs = 1, orderings = 1; inputs <= 5; orderings *= ++inputs) {
      const Enumeration all(inputs, most, fan_out);
      const int scale = optimal::q_scale(inputs);
      optimal::Solver solver(fan_out, 1 + inputs % 3, [](std::size_t /*memory*/) {});
      for (int rank = 1; rank <= inputs; ++rank) {
        std::map<std::pair<int, int>, int> fewest;
        for (const auto& [table, comparators] : all.fewest) {
          int& known = fewest.try_emplace(errors_of(table, inputs, rank), comparators).first->second;
          known = std::min(known, comparators);
        }
        for (int count = 0; count <= most; ++count) {
          for (int distance = 0; distance < inputs; ++distance) {
            int least = INT32_MAX;
            for (const auto& [errors, comparators] : fewest) {
              if (comparators <= count && errors.second <= distance) least = std::min(least, errors.first);
            }
            LowerBound claim{.inputs = inputs, .rank = rank, .fan_out = fan_out, .comparators = count};
            if (distance < inputs - 1) claim.distance = distance;
            expect_decided(solver, claim, least == INT32_MAX);
            for (int above = 0; above < 2 && least < INT32_MAX; ++above) {
              claim.q = Fraction{least * scale / orderings + above, scale};
              expect_decided(solver, claim, above == 0);
            }
          }
        }
      }
    }
  }
}

TEST(OptimalThreads, ARandomNetworkRefutesTheClaimThatItBeats) {
  Random random(5);
  for (int round = 0; round < 40; ++round) {
    const Network net = random_network(6 + round % 2, 4 + random.below(6), random).pruned();
    const RankDistribution quality = analyze(net);
    const int scale = optimal::q_scale(net.inputs());
    const bool fan_out = first_fan_out(net).has_value();
    optimal::Solver solver(fan_out, 2, [](std::size_t /*memory*/) {});
    expect_decided(solver,
                   {.inputs = net.inputs(),
                    .rank = net.rank(),
                    .fan_out = fan_out,
                    .comparators = net.size(),
                    .distance = quality.distance(),
                    .q = Fraction{std::llround(quality.q * scale) + 1, scale}},
                   false);
  }
}

}  // namespace
}  // namespace axmed::test
