/// One query that a whole median is right is too hard for a SAT solver, so the circuit is cut at its words. Simulation
/// shows which words always hold one of the inputs, and these words are explained in order. A word is "understood" if
/// it is an input, or is proved to be a min/max function of earlier understood words, its leaves. To explain a word,
/// the logic back to the nearest understood words is evaluated on extreme values, which suggests a function. The solver
/// then proves that function for all values of the leaves. If the proof fails, the known order of the leaves is assumed
/// too. Failing that, the cut moves further back.
#include "check/recovery.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "check/claims.hpp"
#include "hdl/cases.hpp"
#include "network/graph.hpp"
#include "proof/frames.hpp"

namespace axmed::check {
namespace {

constexpr int rounds = 4;  ///< Each round simulates 64 windows.
constexpr int conflicts_for_a_claim = 300'000;
constexpr int conflicts_for_an_order = 5'000;

using Samples = std::vector<Key>;  ///< A word's value in each simulated window.
/// Pairs (i, j) of positions among the leaves, such that leaf i never exceeds leaf j.
using Orders = std::vector<std::pair<int, int>>;  ///< Places among the leaves: the first is never above the second.

/// Builds the logic of the monotone function `table`, applied to `leaves`.
Literal function_of(Table table, std::span<const Literal> leaves) {
  if (leaves.empty() || table == 0 || table == ~Table{0}) return (table & 1) != 0;
  const int last = static_cast<int>(leaves.size()) - 1;
  const Literal without = function_of(cofactor(table, last, false), leaves.first(last));
  const Literal with = function_of(cofactor(table, last, true), leaves.first(last));
  return with == without ? with : without | (leaves[last] & with);
}

std::uint64_t value_of(const auto& by_node, Literal literal) { return literal.values_from(by_node.at(literal.node())); }

class Recovery {
 public:
  Recovery(Roles& roles, const std::vector<LogicWord>& inputs, int rank, const CheckParams& params)
      : roles_(roles), logic_(roles.unrolled.logic), inputs_(static_cast<int>(inputs.size())), deadline_(params) {
    simulate(inputs, rank, params.seed);
    owner_.assign(logic_.size(), -1);
    std::vector<Literal> functions(inputs.size());
    for (Literal& function : functions) function = on_bits_.variable();
    roles_.presort(on_bits_, std::span(functions));
    for (int i = 0; i < inputs_; ++i) accept(inputs[i], {}, functions[i]);
  }

  std::optional<Network> run(const GateDesign& design, int rank) {
    const LogicWord output = as_key(roles_.unrolled.output, roles_.is_signed);
    std::vector<LogicWord> words = words_in(design, roles_.unrolled.literals, output.size());
    words.push_back(roles_.unrolled.output);
    for (LogicWord& word : words) {
      word = as_key(word, roles_.is_signed);
      if (deadline_.passed()) break;
      if (std::ranges::count(words_, word) == 0 && holds_an_input(samples_of(word))) explain(word);
    }
    const auto found = std::ranges::find(words_, output);
    if (found == words_.end()) return std::nullopt;
    // Put the sorter for the promised order in front. The combined network is right for all inputs exactly when the
    // recovered network is right for the inputs that keep the promise.
    NetworkBuilder builder{inputs_};
    std::vector<Signal> signals(inputs_);
    std::iota(signals.begin(), signals.end(), 0);
    roles_.presort(builder, std::span(signals));
    const Signal result = evaluate(network_of(claims_, inputs_, static_cast<int>(found - words_.begin()), rank),
                                   builder, std::span<const Signal>(signals));
    return Network(inputs_, std::move(builder.nodes), result, rank);
  }

 private:
  /// Fills `simulated_` with every node's value on drawn windows. Variables other than the inputs get random values.
  void simulate(const std::vector<LogicWord>& inputs, int rank, std::uint64_t seed) {
    Random random(seed);
    std::vector<Key> keys(inputs.size());
    for (std::vector<std::uint64_t>& values : simulated_) {
      values.resize(logic_.size());
      for (int node = 1; node < logic_.size(); ++node) values[node] = random.next();
      for (int lane = 0; lane < 64; ++lane) {
        draw_case(keys, static_cast<int>(inputs[0].size()), rank, random);
        roles_.presort(Ordered<Key>(), std::span(keys));
        for (std::size_t k = 0; k < inputs.size(); ++k) {
          for (std::size_t i = 0; i < inputs[k].size(); ++i) {
            const std::uint64_t wrong = ((value_of(values, inputs[k][i]) >> lane) ^ (keys[k] >> i)) & 1;
            values[inputs[k][i].node()] ^= wrong << lane;
          }
        }
      }
      for (int node = 1; node < logic_.size(); ++node) {
        if (!logic_.is_gate(node)) continue;
        const auto [a, b] = logic_.operands(node);
        values[node] = value_of(values, a) & value_of(values, b);
      }
    }
  }

  [[nodiscard]] Samples samples_of(const LogicWord& word) const {
    Samples samples(64 * rounds);
    for (int round = 0; round < rounds; ++round) {
      for (std::size_t i = 0; i < word.size(); ++i) {
        const std::uint64_t across = value_of(simulated_[round], word[i]);
        for (int lane = 0; lane < 64; ++lane) samples[64 * round + lane] |= ((across >> lane) & 1) << i;
      }
    }
    return samples;
  }

  [[nodiscard]] bool holds_an_input(const Samples& samples) const {
    for (std::size_t s = 0; s < samples.size(); ++s) {
      const auto same = [&](const Samples& input) { return input[s] == samples[s]; };
      if (std::none_of(samples_.begin(), samples_.begin() + inputs_, same)) return false;
    }
    return true;
  }

  /// Records a word as understood. `on_bits` is the word's function of binary inputs, in the logic `on_bits_`.
  void accept(const LogicWord& word, Claim claim, Literal on_bits) {
    for (const Literal bit : word) {
      if (!bit.is_constant() && owner_[bit.node()] < 0) owner_[bit.node()] = static_cast<int>(words_.size());
    }
    words_.push_back(word);
    samples_.push_back(samples_of(word));
    claims_.push_back(std::move(claim));
    functions_.push_back(on_bits);
  }

  /// The nearest understood words behind a word, looking through those that are `opened`.
  [[nodiscard]] std::vector<int> leaves_of(const LogicWord& word, const std::set<int>& opened) const {
    const auto stops = [&](int node) { return owner_[node] >= 0 && !opened.contains(owner_[node]); };
    std::set<int> leaves;
    for (const int node : logic_.cone(word, stops)) {
      if (stops(node)) leaves.insert(owner_[node]);
    }
    return {leaves.begin(), leaves.end()};
  }

  /// Tries to prove a claim about `word`. After each failure the latest leaf is opened, which means that the cut moves
  /// back through that leaf's logic.
  void explain(const LogicWord& word) {
    constexpr std::size_t most_opened = 40;
    for (std::set<int> opened; opened.size() <= most_opened && !deadline_.passed();) {
      const std::vector<int> leaves = leaves_of(word, opened);
      // If a leaf is a function of other leaves, open it, so that the proof sees how the leaves are related.
      const auto inner = std::ranges::find_if(
          leaves, [&](int leaf) { return leaf >= inputs_ && std::ranges::includes(leaves, claims_[leaf].leaves); });
      if (inner != leaves.end()) {
        opened.insert(*inner);
        continue;
      }
      if (leaves.empty() || std::ssize(leaves) > most_leaves || prove(word, leaves, {})) return;
      if (const Orders orders = orders_among(leaves); !orders.empty() && prove(word, leaves, orders)) return;
      if (leaves.back() < inputs_) return;
      opened.insert(leaves.back());
    }
  }

  /// Returns the pairs of leaves that are proved to be always in order. By the zero-one principle, two words of a
  /// network are in order for all inputs if they are in order for binary inputs.
  [[nodiscard]] Orders orders_among(const std::vector<int>& leaves) {
    Deadline brief = deadline_;
    brief.conflicts = conflicts_for_an_order;
    Orders orders;
    for (int i = 0; i < std::ssize(leaves); ++i) {
      for (int j = 0; j < std::ssize(leaves); ++j) {
        if (i == j || !std::ranges::equal(samples_[leaves[i]], samples_[leaves[j]], std::less_equal())) continue;
        const Literal above = functions_[leaves[i]] & ~functions_[leaves[j]];
        if (can_be_true(on_bits_, above, brief).kind == Answer::impossible) orders.emplace_back(i, j);
      }
    }
    return orders;
  }

  /// Guesses the word's truth table, by evaluating the logic with each leaf at its least or greatest key. Combinations
  /// that break `orders` are dropped, and the least monotone function that covers the rest is returned.
  [[nodiscard]] Table guess(const LogicWord& word, const std::vector<int>& leaves, const Orders& orders,
                            const std::set<int>& cut) const {
    std::unordered_map<int, std::uint64_t> values;
    for (int i = 0; i < std::ssize(leaves); ++i) {
      for (const Literal bit : words_[leaves[i]]) values[bit.node()] = bit.values_from(table_of_leaf(i));
    }
    for (const int node : logic_.cone(word, [&](int at) { return cut.contains(at); })) {
      const auto [a, b] = logic_.operands(node);
      if (!cut.contains(node)) values[node] = logic_.is_gate(node) ? value_of(values, a) & value_of(values, b) : 0;
    }
    Table table = value_of(values, word.back());
    for (const auto& [low, high] : orders) table &= ~table_of_leaf(low) | table_of_leaf(high);
    for (int i = 0; i < std::ssize(leaves); ++i) table |= cofactor(table, i, false);
    return table;
  }

  /// Tests a claim on the simulated samples. A word with value v fits if the table gives 1 for the leaves that are at
  /// least v (`reach`), and 0 for the leaves that exceed v (`pass`).
  [[nodiscard]] bool fits_samples(const LogicWord& word, const Claim& claim) const {
    const Samples own = samples_of(word);
    for (std::size_t s = 0; s < own.size(); ++s) {
      unsigned reach = 0;
      unsigned pass = 0;
      for (std::size_t i = 0; i < claim.leaves.size(); ++i) {
        reach |= samples_[claim.leaves[i]][s] >= own[s] ? 1U << i : 0;
        pass |= samples_[claim.leaves[i]][s] > own[s] ? 1U << i : 0;
      }
      if (((claim.table >> reach) & 1) == 0 || ((claim.table >> pass) & 1) != 0) return false;
    }
    return true;
  }

  /// Guesses the word's function of `leaves`, and accepts the word if the solver proves the guess for all values of the
  /// leaves that obey `orders`. Returns whether the word was accepted.
  bool prove(const LogicWord& word, const std::vector<int>& leaves, const Orders& orders) {
    std::set<int> cut;
    std::vector<LogicWord> words;
    std::vector<Literal> functions;
    for (const int leaf : leaves) {
      for (const Literal bit : words.emplace_back(words_[leaf])) cut.insert(bit.node());
      functions.push_back(functions_[leaf]);
    }
    const Claim claim{leaves, guess(word, leaves, orders, cut)};
    if (!fits_samples(word, claim)) return false;
    Literal broken =
        breaks_rule(logic_, word, words, [&](const auto& reached) { return function_of(claim.table, reached); });
    for (const auto& [low, high] : orders) broken = broken & at_least(words[high], words[low]);
    Deadline limit = deadline_;
    limit.conflicts = conflicts_for_a_claim;
    if (can_be_true(logic_, broken, limit, cut).kind != Answer::impossible) return false;
    accept(word, claim, function_of(claim.table, functions));
    return true;
  }

  Roles& roles_;
  Logic& logic_;
  int inputs_;
  Deadline deadline_;
  std::array<std::vector<std::uint64_t>, rounds> simulated_;  ///< By node.
  std::vector<int> owner_;                                    ///< By node, the first understood word that has it.
  Logic on_bits_;                                             ///< The network so far, on binary inputs.
  // These four vectors have one entry for each understood word, starting with the inputs.
  std::vector<LogicWord> words_;
  std::vector<Samples> samples_;
  std::vector<Claim> claims_;
  std::vector<Literal> functions_;
};

}  // namespace

std::optional<Network> recover_network(const GateDesign& design, Roles& roles, const std::vector<LogicWord>& inputs,
                                       int rank, const CheckParams& params) {
  return Recovery(roles, inputs, rank, params).run(design, rank);
}

}  // namespace axmed::check
