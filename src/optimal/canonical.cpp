/// Puts a problem's wires in a standard order, by colour refinement. Each wire gets a colour, which is a hash of the
/// entries in which the wire is 1, and of the colours of those entries' other wires. The wires are then sorted by
/// colour. Wires that refinement cannot tell apart are nearly always interchangeable, so one of them is simply
/// recoloured.
#include <algorithm>
#include <bit>
#include <numeric>
#include <span>

#include "optimal/problem.hpp"
#include "support/random.hpp"

namespace axmed::optimal {
namespace {

using Colours = std::array<std::uint64_t, most_wires>;
/// One number for each pattern on up to half of the wires.
using HalfTable = std::array<std::uint64_t, 1U << most_wires / 2>;

std::uint64_t hash_of(std::uint64_t ones, int weight) {
  return Random::scramble(ones + (static_cast<std::uint64_t>(weight) << 32));
}

/// Adds up one number for each wire that is 1 in a pattern, by looking up both halves of the pattern.
class WireSums {
 public:
  WireSums(const Colours& numbers, int wires) : low_wires_(wires / 2) {
    fill(low_, std::span(numbers).first(low_wires_));
    fill(high_, std::span(numbers).subspan(low_wires_, wires - low_wires_));
  }

  std::uint64_t operator()(unsigned pattern) const {
    return low_[pattern & ((1U << low_wires_) - 1)] + high_[pattern >> low_wires_];
  }

 private:
  static void fill(HalfTable& sums, std::span<const std::uint64_t> numbers) {
    sums[0] = 0;
    for (std::size_t wire = 0; wire < numbers.size(); ++wire) {
      for (unsigned lower = 0; lower < 1U << wire; ++lower) sums[lower | 1U << wire] = sums[lower] + numbers[wire];
    }
  }

  int low_wires_;
  HalfTable low_;
  HalfTable high_;
};

void refine(const Problem& problem, Colours& colours) {
  const WireSums sum(colours, problem.wires);
  for (const auto& [pattern, weight] : problem.entries) {
    const std::uint64_t hash = hash_of(sum(pattern), weight);
    for (unsigned ones = pattern; ones != 0; ones &= ones - 1) colours[std::countr_zero(ones)] += hash;
  }
  for (int wire = 0; wire < problem.wires; ++wire) colours[wire] = Random::scramble(colours[wire]);
}

Arrangement sort_wires(Problem& problem) {
  Arrangement arrangement;
  Colours colours;
  colours.fill(1);
  for (int ties_before = problem.wires; ties_before > 0;) {
    refine(problem, colours);
    // A wire's place is the number of lower colours, so wires of one colour share a place.
    unsigned taken = 0;
    unsigned shared = 0;
    for (int wire = 0; wire < problem.wires; ++wire) {
      int& place = arrangement.places[wire] = 0;
      for (int other = 0; other < problem.wires; ++other) place += colours[other] < colours[wire] ? 1 : 0;
      shared |= taken & 1U << place;
      taken |= 1U << place;
    }
    const int ties = problem.wires - std::popcount(taken);
    if (ties == ties_before)
      ++colours[std::ranges::find(arrangement.places, std::countr_zero(shared)) - arrangement.places.begin()];
    ties_before = ties;
  }
  Colours bits{};
  for (int wire = 0; wire < problem.wires; ++wire) bits[wire] = 1U << arrangement.places[wire];
  const WireSums permuted(bits, problem.wires);
  arrangement.key = hash_of(problem.wires + (1U << most_wires), problem.bound);
  for (auto& [pattern, weight] : problem.entries) {
    pattern = static_cast<unsigned>(permuted(pattern));
    arrangement.key += hash_of(pattern, weight);
  }
  return arrangement;
}

Arrangement invert_and_sort_wires(Problem& problem) {
  for (Entry& entry : problem.entries) entry = {entry.pattern ^ ((1U << problem.wires) - 1), -entry.weight};
  Arrangement arrangement = sort_wires(problem);
  arrangement.inverted = true;
  return arrangement;
}

}  // namespace

Arrangement canonicalise(Problem& problem) {
  // These two hashes do not depend on the order of the wires, and inverting the problem exchanges them.
  std::uint64_t plain = 0;
  std::uint64_t inverted = 0;
  for (const auto& [pattern, weight] : problem.entries) {
    plain += hash_of(std::popcount(pattern), weight);
    inverted += hash_of(problem.wires - std::popcount(pattern), -weight);
  }
  if (plain != inverted) return plain < inverted ? sort_wires(problem) : invert_and_sort_wires(problem);
  Problem other = problem;
  const Arrangement first = sort_wires(problem);
  const Arrangement second = invert_and_sort_wires(other);
  if (first.key <= second.key) return first;
  problem = std::move(other);
  return second;
}

}  // namespace axmed::optimal
