/// The two engines that run the network on orderings of distinct values, and so do not rely on the zero-one principle.
/// One engine tries every ordering, and the other a random sample.
///
/// A network only compares its values, so nothing but their ordering matters. The values used are 0 to n-1, which makes
/// the output value equal to the output's rank minus 1.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/engines.hpp"
#include "analysis/watch.hpp"
#include "support/random.hpp"

namespace axmed {
namespace {

/// Runs the network on orderings, counts how often each output value occurs, and keeps one example ordering for each
/// output value seen.
class Tally {
 public:
  explicit Tally(const Network& net)
      : net_(net.pruned()), values_(net_.signals()), hits_(net.inputs()), examples_(net.inputs()) {}

  void add(const std::vector<int>& ordering) {
    Watch::tick(1 + net_.size() / 64);
    int* next = std::copy(ordering.begin(), ordering.end(), values_.data());
    for (const Node& node : net_.nodes()) {
      const int a = values_[node.a];
      const int b = values_[node.b];
      const int low = std::min(a, b);
      *next++ = low;
      *next++ = a + b - low;
    }
    const int output = values_[net_.output()];
    if (hits_[output]++ == 0) examples_[output] = ordering;
    lowest_ = std::min(lowest_, output);
    highest_ = std::max(highest_, output);
  }

  /// These four accessors work with output values, not ranks: a value is its rank minus 1.
  [[nodiscard]] std::uint64_t hits(int value) const { return hits_[value]; }
  [[nodiscard]] const std::vector<int>& example(int value) const { return examples_[value]; }
  [[nodiscard]] int lowest() const { return lowest_; }
  [[nodiscard]] int highest() const { return highest_; }

 private:
  Network net_;
  std::vector<int> values_;
  std::vector<std::uint64_t> hits_;
  std::vector<std::vector<int>> examples_;
  int lowest_ = max_inputs;
  int highest_ = 0;
};

std::vector<int> identity(int n) {
  std::vector<int> ordering(n);
  std::iota(ordering.begin(), ordering.end(), 0);
  return ordering;
}

/// Thresholds an ordering: the result has a 1 for each input whose value is at least `threshold`.
Bits at_least(const std::vector<int>& ordering, int threshold) {
  Bits bits = 0;
  for (int i = 0; i < std::ssize(ordering); ++i) bits |= ordering[i] >= threshold ? bit(i) : 0;
  return bits;
}

/// The half-width of a 95% confidence interval of the normal distribution, in standard deviations.
constexpr double z95 = 1.959963984540054;

/// Returns Wilson's 95% score interval for a probability that was observed as `rate` in `samples` trials.
Interval wilson_interval(double rate, double samples) {
  const double extra = z95 * z95 / samples;
  const double centre = (rate + extra / 2) / (1 + extra);
  const double half = std::sqrt(extra * rate * (1 - rate) + extra * extra / 4) / (1 + extra);
  return {std::clamp(centre - half, 0.0, rate), std::clamp(centre + half, rate, 1.0)};
}

/// Returns a 95% confidence interval for Q, by the normal approximation. The upper end is raised to allow for errors
/// too rare to appear in the sample. By the rule of three, their probability is at most 3 / samples, and each is at
/// most `farthest` ranks from the target.
Interval q_interval(const RankDistribution& sample, double samples) {
  double variance = 0;
  for (int rank = 1; rank <= sample.inputs; ++rank) {
    const double deviation = (rank - sample.rank) * (rank - sample.rank) - sample.q;
    variance += deviation * deviation * sample.histogram[rank - 1];
  }
  const double half = z95 * std::sqrt(variance / samples);
  const double farthest = std::max(sample.rank - 1, sample.inputs - sample.rank);
  return {std::max(sample.q - half, 0.0), sample.q + half + 3 * farthest * farthest / samples};
}

}  // namespace

Counts count_by_permutations(const Network& net) {
  constexpr int most_inputs = 11;
  const int n = net.inputs();
  if (n > most_inputs) {
    throw LimitError(
        fmt::format("the permutations engine takes up to {} inputs, not {}; use `engine` auto, or "
                    "`engine` sample for an estimate",
                    most_inputs, n));
  }
  Tally tally(net);
  std::vector<int> ordering = identity(n);
  std::uint64_t total = 0;
  do {
    tally.add(ordering);
    ++total;
  } while (std::next_permutation(ordering.begin(), ordering.end()));

  Counts counts{.ones = std::vector<Count>(n + 1),
                .heaviest_zero = at_least(tally.example(tally.lowest()), tally.lowest() + 1),
                .lightest_one = at_least(tally.example(tally.highest()), tally.highest())};
  // Convert to the counts of binary inputs that the other engines give:
  //     ones[weight] = C(n, weight) * P(the output is among the `weight` largest values).
  Count among_the_largest = 0;
  for (int weight = 1; weight <= n; ++weight) {
    among_the_largest += tally.hits(n - weight);
    counts.ones[weight] = among_the_largest * binomials(n)[weight] / total;
  }
  return counts;
}

RankDistribution estimate_by_sampling(const Network& net, std::uint64_t samples, std::uint64_t seed) {
  if (samples == 0) throw InputError("a sample needs at least one ordering");
  Tally tally(net);
  Random random(seed);
  std::vector<int> ordering = identity(net.inputs());
  for (std::uint64_t i = 0; i < samples; ++i) {
    random.shuffle(ordering);
    tally.add(ordering);
  }

  RankDistribution result{.inputs = net.inputs(), .rank = net.rank()};
  std::vector<long double> histogram(net.inputs());
  for (int value = 0; value < net.inputs(); ++value) {
    histogram[value] = static_cast<long double>(tally.hits(value)) / static_cast<long double>(samples);
  }
  summarize(result, histogram);
  result.d_left = std::max(net.rank() - 1 - tally.lowest(), 0);
  result.d_right = std::max(tally.highest() + 1 - net.rank(), 0);
  if (result.d_left > 0) result.witness_left = tally.example(tally.lowest());
  if (result.d_right > 0) result.witness_right = tally.example(tally.highest());
  const auto size = static_cast<double>(samples);
  result.estimate = Estimate{samples, q_interval(result, size), wilson_interval(result.error_rate, size)};
  return result;
}

}  // namespace axmed
