/// Builds the test sets for Q, from classes or from stratified samples, and gives each input its mass.
#include "search/trials.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "analysis/patterns.hpp"
#include "search/tuning.hpp"

namespace axmed {
namespace {

/// The greatest weight whose right answer is 0.
int threshold_of(const Layout& layout) { return layout.inputs - layout.rank; }

/// Returns what is added to Q if every input of this weight is answered wrongly: 1 for the two weights next to the
/// threshold, then 3, 5 and so on. No network errs on all zeros or all ones.
double share_of_q(const Layout& layout, int weight) {
  if (weight == 0 || weight == layout.inputs) return 0;
  return std::abs(2 * (weight - threshold_of(layout)) - 1);
}

Score to_score(double q) { return std::max<Score>(1, static_cast<Score>(q * score_per_q)); }

}  // namespace

std::optional<Classes> classes_after(const Layout& layout, std::span<const Gene> prefix, std::size_t limit) {
  std::vector<Signal> on_wire;
  std::vector<Node> nodes = nodes_of(layout, prefix, on_wire);
  return input_classes({layout.inputs, std::move(nodes), 0, layout.rank}, on_wire, limit);
}

TestSet q_tests(const Layout& layout, std::vector<Gene> prefix, const Classes& classes) {
  std::vector<std::pair<double, Bits>> weighted;
  for (const auto& [count, example] : classes) {
    const int weight = weight_of(example);
    const double share = share_of_q(layout, weight);
    if (share == 0) continue;
    weighted.emplace_back(share * static_cast<double>(count) / static_cast<double>(binomials(layout.inputs)[weight]),
                          example);
  }
  // Errors are mostly next to the threshold, so those inputs go first, and the scorer can drop a bad candidate early.
  // Among equally near classes, the greatest mass goes first.
  const auto near = [&](const auto& entry) {
    return std::min(share_of_q(layout, weight_of(entry.second)), tuning.samples.far_share);
  };
  std::ranges::sort(weighted, {}, [&](const auto& entry) {
    return std::tuple{near(entry), -entry.first, Random::scramble(static_cast<std::uint64_t>(entry.second)),
                      entry.second};
  });

  TestSet tests(layout, std::move(prefix));
  for (std::size_t first = 0; first < weighted.size();) {
    std::vector<Bits> word;
    double sum = 0;
    const double top = weighted[first].first;
    for (; first < weighted.size() && word.size() < 64; ++first) {
      if (weighted[first].first > top || weighted[first].first < tuning.samples.same_word * top) break;
      sum += weighted[first].first;
      word.push_back(weighted[first].second);
    }
    tests.add(word, to_score(sum / static_cast<double>(word.size())));
  }
  return tests;
}

std::vector<int> deciding_weights(const Layout& layout, int distance) {
  std::vector<int> weights;
  if (distance < threshold_of(layout)) weights.push_back(threshold_of(layout) - distance);
  if (distance < layout.rank - 1) weights.push_back(threshold_of(layout) + 1 + distance);
  return weights;
}

Bits random_input(int inputs, int weight, Random& random) {
  const Bits all = bit(inputs) - 1;
  const Bits high = random.next();
  Bits bits = (high << 64 | random.next()) & all;
  // Setting or clearing bits at random positions treats all positions alike, so all inputs of the weight stay equally
  // likely.
  for (int ones = weight_of(bits); ones != weight;) {
    const int place = random.below(inputs);
    if (has_bit(bits, place) != (ones > weight)) continue;
    bits ^= bit(place);
    ones += ones > weight ? -1 : 1;
  }
  return bits;
}

TestSet Sampler::draw(const Layout& layout, std::vector<Gene> prefix, std::size_t slices, Random& random) {
  const int n = layout.inputs;
  std::vector<double> spread(n + 1);
  for (int w = 1; w < n; ++w) spread[w] = has_learnt() ? share_of_q(layout, w) * std::sqrt(error_rate_[w]) : 1;
  const double total = std::accumulate(spread.begin(), spread.end(), 0.0);

  // The words of each weight are spread evenly through the sample, so that every slice is a fair sample by itself.
  // `places` holds each word's position, from 0 to 1, with its weight.
  std::vector<int> words(n + 1);
  std::vector<std::pair<double, int>> places;
  for (int w = 1; w < n; ++w) {
    words[w] =
        static_cast<int>(spread[w] / total * static_cast<double>(slices * Slice::words - tuning.samples.spare_words) +
                         tuning.samples.rounding);
    const double offset = random.unit();
    for (int i = 0; i < words[w]; ++i) places.emplace_back((i + offset) / words[w], w);
  }
  std::ranges::sort(places);

  TestSet tests(layout, std::move(prefix));
  weight_of_word_.clear();
  for (const auto& [place, weight] : places) {
    std::array<Bits, 64> word{};
    for (Bits& input : word) input = random_input(n, weight, random);
    tests.add(word, to_score(share_of_q(layout, weight) / (64.0 * words[weight])));
    weight_of_word_.push_back(weight);
  }
  return tests;
}

void Sampler::learn(const Layout& layout, const std::vector<std::uint64_t>& errors_by_word) {
  const int n = layout.inputs;
  std::vector<double> errors(n + 1);
  std::vector<double> samples(n + 1);
  for (std::size_t i = 0; i < errors_by_word.size(); ++i) {
    errors[weight_of_word_[i]] += std::popcount(errors_by_word[i]);
    samples[weight_of_word_[i]] += 64;
  }
  // Going outwards from the threshold, each weight is assumed to have at least a fixed share of the previous weight's
  // error rate, even if the sample showed no error there.
  error_rate_.assign(n + 1, 0);
  for (const int step : {-1, 1}) {
    double floor = tuning.samples.least_error_rate;
    for (int w = threshold_of(layout) + (step + 1) / 2; w > 0 && w < n; w += step) {
      error_rate_[w] = std::max(samples[w] > 0 ? errors[w] / samples[w] : 0, floor);
      floor = tuning.samples.least_fall * error_rate_[w];
    }
  }
}

}  // namespace axmed
