/// Searches for a cheaper clamp by simulated annealing. A clamp, or centre-weighted median, holds the window's centre
/// between the k-th smallest and the k-th largest of its neighbours. A clamp reads some values twice, which the moves
/// on a genome cannot arrange, so this search changes the sliding graph itself.
///
/// A move points a tap at another signal or at a new node, and is kept only if the graph still computes the same
/// function. A monotone function is determined by its minimal inputs that give 1 and its maximal inputs that give 0, so
/// every move is tested on just these critical inputs.
#include <algorithm>
#include <array>
#include <bitset>

#include "analysis/counts.hpp"
#include "axmed/design.hpp"
#include "network/footprint.hpp"
#include "network/sliding.hpp"
#include "search/portable_math.hpp"
#include "search/tuning.hpp"
#include "support/random.hpp"

namespace axmed {
namespace {

/// The values of one signal on 256 binary test inputs.
using Tests = std::bitset<256>;
/// A block of 256 tests: one entry for each input of the network, and a last entry with the required outputs.
using TestBlock = std::vector<Tests>;

/// Returns the critical inputs of a clamp, in random order. With a centre of 1, the output is 0 if k - 1 neighbours are
/// 1, and is 1 if k neighbours are 1. The complements of these cases are the tests with a centre of 0. Bit `inputs` of
/// each `test` holds the required output. Throws LimitError if there would be too many tests.
std::vector<TestBlock> critical_inputs(int inputs, int centre, int k, Random& random) {
  if (4 * binomials(inputs - 1)[k] > tuning.clamps.most_tests)
    throw LimitError("this clamp has too many cases to search for; leave out `evaluations`");
  std::vector<Bits> all;
  for (const int others : {k - 1, k}) {
    std::vector<char> ones(inputs - 1);
    std::fill_n(ones.begin(), others, 1);
    do {
      Bits test = bit(centre) | (others == k ? bit(inputs) : 0);
      for (int i = 0; i < inputs - 1; ++i) test |= ones[i] != 0 ? bit(i < centre ? i : i + 1) : 0;
      all.insert(all.end(), {test, ~test});
    } while (std::ranges::prev_permutation(ones).found);
  }
  random.shuffle(all);
  std::vector<TestBlock> blocks((all.size() + Tests().size() - 1) / Tests().size(), TestBlock(inputs + 1));
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (int input = 0; input <= inputs; ++input)
      blocks[i / Tests().size()][input][i % Tests().size()] = has_bit(all[i], input);
  }
  return blocks;
}

class ClampSearch {
 public:
  ClampSearch(const Network& start, int k, std::uint64_t seed)
      : footprint_(start.footprint()),
        height_(footprint_.window().height),
        random_(seed),
        tests_(critical_inputs(start.inputs(), centre_of(footprint_).value_or(0), k, random_)) {}

  /// Makes one or two random changes to `graph`. Returns the result, without duplicate or unused nodes, if it still
  /// computes the clamp.
  std::optional<Sliding> moved(const Sliding& graph) {
    graph_ = graph;
    for (int changes = 1 + random_.below(2); changes > 0; --changes) change();
    for (std::size_t i = 0; i < tests_.size(); ++i) {
      if (passes(tests_[i])) continue;
      // A block that caught one bad move is likely to catch more, so the block moves towards the front.
      std::swap(tests_[i], tests_[i / 2]);
      return std::nullopt;
    }
    SlidingBuilder tidy(graph_.window);
    std::vector<std::optional<std::pair<Tap, Tap>>> made(graph_.nodes.size());
    return tidy.finish(rebuilt(graph_.output, tidy, made));
  }

 private:
  /// The cached minimum and maximum of one node at one shift.
  struct Known {
    std::uint64_t stamp = 0;  ///< The entry is only valid if this equals `stamp_`.
    bool done = false;        ///< False while the node is being evaluated, and if the evaluation failed.
    std::array<Tests, 2> values;
  };

  /// Returns a random place where the graph reads a signal: an operand of a node, or the output.
  Tap& any_read() {
    const std::size_t index = random_.below(2 * graph_.nodes.size() + 1);
    return index / 2 == graph_.nodes.size() ? graph_.output
           : index % 2 == 0                 ? graph_.nodes[index / 2].a
                                            : graph_.nodes[index / 2].b;
  }

  /// Returns a random tap. Half the time, the tap is one that the graph already reads.
  Tap any_tap() {
    const int signals = height_ + 2 * static_cast<int>(graph_.nodes.size());
    return random_.coin() ? any_read()
                          : Tap{random_.below(signals), random_.coin() ? 0 : random_.below(graph_.window.width)};
  }

  /// Points a random read at a random tap, or at one output of a new node. The graph may become cyclic.
  void change() {
    Tap& read = any_read();
    const Tap other = any_tap();
    if (random_.coin()) return void(read = other);
    const SlidingNode node{random_.coin() ? read : any_tap(), other};
    read = {height_ + 2 * static_cast<int>(graph_.nodes.size()) + random_.below(2), 0};
    graph_.nodes.push_back(node);
  }

  bool passes(const TestBlock& block) {
    ++stamp_;
    known_.resize(std::max(known_.size(), graph_.nodes.size() * graph_.window.width));
    const Tests* const output = value_of(graph_.output, 0, block);
    return output != nullptr && *output == block.back();
  }

  /// Evaluates `tap` on a block of tests, `shift` columns back in the window. Returns null if the evaluation meets a
  /// cycle, or reads outside the footprint.
  const Tests* value_of(Tap tap, int shift, const TestBlock& block) {
    shift += tap.delay;
    if (shift >= graph_.window.width) return nullptr;
    if (tap.signal < height_) {
      const int input = window_input(footprint_, tap.signal, shift);
      return input < 0 ? nullptr : &block[input];
    }
    const int node = (tap.signal - height_) / 2;
    Known& known = known_[node * graph_.window.width + shift];
    if (std::exchange(known.stamp, stamp_) != stamp_) {
      known.done = false;
      const Tests* const a = value_of(graph_.nodes[node].a, shift, block);
      const Tests* const b = a == nullptr ? nullptr : value_of(graph_.nodes[node].b, shift, block);
      if (b != nullptr) known = {stamp_, true, {*a & *b, *a | *b}};
    }
    return known.done ? &known.values[(tap.signal - height_) % 2] : nullptr;
  }

  /// Copies the nodes that `tap` depends on into `tidy`, operands first, and returns the matching tap there. `made`
  /// holds the outputs of the nodes that are already copied. A node that compares a tap with itself is left out.
  Tap rebuilt(Tap tap, SlidingBuilder& tidy, std::vector<std::optional<std::pair<Tap, Tap>>>& made) const {
    if (tap.signal < height_) return tap;
    const int node = (tap.signal - height_) / 2;
    std::optional<std::pair<Tap, Tap>>& both = made[node];
    if (!both) {
      const Tap a = rebuilt(graph_.nodes[node].a, tidy, made);
      const Tap b = rebuilt(graph_.nodes[node].b, tidy, made);
      both = a == b ? std::pair{a, a} : tidy.node(a, b);
    }
    const Tap output_tap = (tap.signal - height_) % 2 == 0 ? both->first : both->second;
    return {output_tap.signal, output_tap.delay + tap.delay};
  }

  Footprint footprint_;
  int height_;
  Random random_;
  std::vector<TestBlock> tests_;
  Sliding graph_;
  std::vector<Known> known_;  ///< By node and shift.
  std::uint64_t stamp_ = 0;   ///< Raised for each block that is tested, which invalidates all of `known_`.
};

}  // namespace

Network design_clamp(const Footprint& footprint, int k, const Goal& costs, std::uint64_t evaluations,
                     std::uint64_t seed) {
  Network best = generate_clamp(footprint, k);
  if (evaluations == 0) return best;
  const auto cost = [&](const Network& net) {
    const Cost net_cost = costs.cost_of(net);
    return net_cost.in(costs.model) + tuning.clamps.tie_break * net_cost.area;
  };
  ClampSearch search(best, k, seed);
  Random random(seed + 1);
  Sliding current = circuit_of(best);
  double least = cost(best);
  double now = least;
  const double hot = tuning.clamps.hot * least / cost_of(best).cas;
  for (std::uint64_t left = evaluations; left > 0; --left) {
    const std::optional<Sliding> next = search.moved(current);
    if (!next || *next == current) continue;
    const Network net(footprint, *next, best.rank());
    const double next_cost = cost(net);
    if (next_cost >
        now - hot * static_cast<double>(left) / static_cast<double>(evaluations) * portable_log(random.unit()))
      continue;
    std::tie(current, now) = std::tie(*next, next_cost);
    if (next_cost < least) std::tie(best, least) = std::tie(net, next_cost);
  }
  return best;
}

}  // namespace axmed
