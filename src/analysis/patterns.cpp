/// The engine that counts with pattern tables. PatternGroups reduces the network to two tables, and every pair of their
/// rows is then streamed through the remaining nodes.
///
/// The two tables depend on disjoint inputs. A pair of rows therefore stands for the product of the two rows' counts of
/// binary inputs, and the weight of these inputs is the sum of the two rows' weights.
#include "analysis/patterns.hpp"

#include <algorithm>

#include "analysis/engines.hpp"
#include "analysis/pattern_groups.hpp"

namespace axmed {
namespace {

/// Returns the total count of the rows of `word` whose lanes are set in the mask `lanes`.
Count count_in(const PatternTable& table, const Product::Word& word, std::uint64_t lanes) {
  Count sum = 0;
  for (; lanes != 0; lanes &= lanes - 1) sum += table.rows[word.rows[std::countr_zero(lanes)]].count;
  return sum;
}

}  // namespace

std::optional<Counts> count_by_patterns(const Network& net, const Effort& effort) {
  const Network active = net.pruned();
  PatternGroups groups(active, {active.output()}, effort);
  const auto remainder = groups.reduce();
  if (!remainder) return std::nullopt;
  const PatternTable& inner = remainder->inner;
  const PatternTable& outer = remainder->outer;

  const int n = net.inputs();
  Counts counts{.ones = std::vector<Count>(n + 1), .lightest_one = bit(n) - 1};
  int heaviest = 0;
  int lightest = n;
  Product product(inner, outer, remainder->program, true);
  for (std::size_t slice = 0; slice < product.slices(); ++slice) {
    const auto words = product.load(slice);
    std::array<Count, Slice::words> totals{};
    std::array<int, Slice::words> weights{};
    for (std::size_t w = 0; w < words.size(); ++w) {
      totals[w] = count_in(inner, words[w], words[w].mask());
      weights[w] = inner.weight(words[w].rows[0]);
    }
    for (std::size_t row = 0; row < outer.size(); ++row) {
      product.run_with(row);
      for (std::size_t w = 0; w < words.size(); ++w) {
        const Product::Word& word = words[w];
        const std::uint64_t ones = product.output(0).word[w] & word.mask();
        const std::uint64_t zeros = ones ^ word.mask();
        const int weight = weights[w] + outer.weight(row);
        const auto example = [&](std::uint64_t lanes) {
          return inner.rows[word.rows[std::countr_zero(lanes)]].example | outer.rows[row].example;
        };
        if (zeros != 0 && weight > heaviest) {
          heaviest = weight;
          counts.heaviest_zero = example(zeros);
        }
        if (ones == 0) continue;
        if (weight < lightest) {
          lightest = weight;
          counts.lightest_one = example(ones);
        }
        // count_in() takes a step for each lane, so sum the smaller of the two sets of lanes.
        const bool mostly_ones = zeros == 0 || 2 * std::popcount(ones) > word.size;
        const Count sum = mostly_ones ? totals[w] - count_in(inner, word, zeros) : count_in(inner, word, ones);
        counts.ones[weight] += sum * outer.rows[row].count;
      }
    }
  }
  return counts;
}

std::optional<std::vector<PatternTable::Row>> input_classes(const Network& net, std::vector<Signal> kept,
                                                            std::size_t limit) {
  const Effort effort{.memory_bytes = 1024 * limit + (1 << 20), .work = 200.0 * static_cast<double>(limit)};
  PatternGroups groups(net, kept, effort);
  // Here the last product is stored instead of streamed, which takes about fifty times the work.
  const auto remainder = groups.reduce(50);
  if (!remainder) return std::nullopt;
  auto table =
      join(remainder->inner, remainder->outer, remainder->program, std::move(kept), effort.memory_bytes, limit);
  if (!table) return std::nullopt;
  return std::move(table->rows);
}

std::optional<std::vector<Bits>> counterexamples(const Network& net, int distance, std::size_t most,
                                                 const Effort& effort, Random& random) {
  const Network active = net.pruned();
  PatternGroups groups(active, {active.output()}, effort);
  // The loop below skips the pairs of rows that cannot have either of two weights, so only a share of the last product
  // is charged.
  const auto remainder = groups.reduce(0.2);
  if (!remainder) return std::nullopt;
  const auto& [inner, outer, program] = *remainder;

  // An output of 1 on an input of weight `must_be_zero` is more than `distance` ranks too high. An output of 0 on an
  // input of weight `must_be_one` is more than `distance` ranks too low.
  const int must_be_zero = net.inputs() - net.rank() - distance;
  const int must_be_one = net.inputs() - net.rank() + 1 + distance;
  std::vector<Bits> found;
  std::size_t seen = 0;
  Product product(inner, outer, program, true);
  for (std::size_t slice = 0; slice < product.slices(); ++slice) {
    const auto words = product.load(slice);
    const int lightest = inner.weight(words.front().rows[0]);
    const int heaviest = inner.weight(words.back().rows[0]);
    for (std::size_t row = 0; row < outer.size(); ++row) {
      const int added = outer.weight(row);
      const auto reaches = [&](int weight) { return lightest + added <= weight && weight <= heaviest + added; };
      if (!reaches(must_be_zero) && !reaches(must_be_one)) continue;
      product.run_with(row);
      for (std::size_t w = 0; w < words.size(); ++w) {
        const int weight = inner.weight(words[w].rows[0]) + added;
        if (weight != must_be_zero && weight != must_be_one) continue;
        const std::uint64_t output = product.output(0).word[w];
        std::uint64_t wrong = (weight == must_be_one ? ~output : output) & words[w].mask();
        for (; wrong != 0; wrong &= wrong - 1) {  // Reservoir sampling.
          const std::size_t place = ++seen <= most ? seen - 1 : random.below(seen);
          if (place >= most) continue;
          if (place == found.size()) found.emplace_back();
          found[place] = inner.rows[words[w].rows[std::countr_zero(wrong)]].example | outer.rows[row].example;
        }
      }
    }
  }
  return found;
}

}  // namespace axmed
