/// A cheaper clamp, by annealing the graph itself: a clamp reads values twice, which a genome cannot. A move points a
/// tap at another signal or at a new node, and stands only if the function stays. A monotone function is settled by its
/// least inputs that give 1 and its greatest that give 0, so every move is tried on just those.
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

using Tests = std::bitset<256>;
/// Some binary inputs, by input, and then the output that each must give.
using TestBlock = std::vector<Tests>;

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

  /// A neighbour with the same function, if this try finds one.
  std::optional<Sliding> moved(const Sliding& graph) {
    graph_ = graph;
    for (int changes = 1 + random_.below(2); changes > 0; --changes) change();
    for (std::size_t i = 0; i < tests_.size(); ++i) {
      if (passes(tests_[i])) continue;
      std::swap(tests_[i], tests_[i / 2]);  // What caught one move will catch others.
      return std::nullopt;
    }
    SlidingBuilder tidy(graph_.window);
    std::vector<std::optional<std::pair<Tap, Tap>>> made(graph_.nodes.size());
    return tidy.finish(rebuilt(graph_.output, tidy, made));
  }

 private:
  struct Known {
    std::uint64_t stamp = 0;
    bool done = false;
    std::array<Tests, 2> values;
  };

  Tap& any_read() {
    const std::size_t index = random_.below(2 * graph_.nodes.size() + 1);
    return index / 2 == graph_.nodes.size() ? graph_.output
           : index % 2 == 0                 ? graph_.nodes[index / 2].a
                                            : graph_.nodes[index / 2].b;
  }

  Tap any_tap() {
    const int signals = height_ + 2 * static_cast<int>(graph_.nodes.size());
    return random_.coin() ? any_read()
                          : Tap{random_.below(signals), random_.coin() ? 0 : random_.below(graph_.window.width)};
  }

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

  /// Null where the graph has a cycle, or reads outside its footprint.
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

  Tap rebuilt(Tap tap, SlidingBuilder& tidy, std::vector<std::optional<std::pair<Tap, Tap>>>& made) const {
    if (tap.signal < height_) return tap;
    const int node = (tap.signal - height_) / 2;
    std::optional<std::pair<Tap, Tap>>& both = made[node];
    if (!both) {
      const Tap a = rebuilt(graph_.nodes[node].a, tidy, made);
      const Tap b = rebuilt(graph_.nodes[node].b, tidy, made);
      both = a == b ? std::pair{a, a} : tidy.node(a, b);
    }
    const Tap own = (tap.signal - height_) % 2 == 0 ? both->first : both->second;
    return {own.signal, own.delay + tap.delay};
  }

  Footprint footprint_;
  int height_;
  Random random_;
  std::vector<TestBlock> tests_;
  Sliding graph_;
  std::vector<Known> known_;  ///< By node and shift.
  std::uint64_t stamp_ = 0;
};

}  // namespace

Network design_clamp(const Footprint& footprint, int k, const Goal& costs, std::uint64_t evaluations,
                     std::uint64_t seed) {
  Network best = generate_clamp(footprint, k);
  if (evaluations == 0) return best;
  const auto cost = [&](const Network& net) {
    const Cost own = costs.cost_of(net);
    return own.in(costs.model) + tuning.clamps.tie_break * own.area;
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
    const double own = cost(net);
    if (own > now - hot * static_cast<double>(left) / static_cast<double>(evaluations) * portable_log(random.unit()))
      continue;
    std::tie(current, now) = std::tie(*next, own);
    if (own < least) std::tie(best, least) = std::tie(net, own);
  }
  return best;
}

}  // namespace axmed
