/// The proof for a circuit of compare-and-swap nodes.
///
/// The network's nodes are taken in order. For each output of a node that is used, a simulation on random inputs finds
/// the words of the circuit that seem to hold it. The solver then proves that one of those words is the minimum, or the
/// maximum, of the node's two operands, with the operands free. So each query is no larger than one comparator.
#include <fmt/format.h>

#include "network/graph.hpp"
#include "proof/prover.hpp"
#include "support/ensure.hpp"
#include "support/random.hpp"

namespace axmed::check {
namespace {

class NodeProof {
 public:
  NodeProof(Prover& prover, const Selection& selection) : prover_(prover), selection_(selection) {
    for (const LogicWord& word : words_in(prover.design, prover.frames.literals(), selection.inputs[0].size()))
      by_digest_.emplace(digest_of(word), word);
  }

  LogicWord run() {
    const Network& net = selection_.network;
    const std::vector<char> used = used_signals(net);
    std::vector<LogicWord> words = selection_.inputs;  // By signal of the network. One that is not used is empty.
    for (int i = 0; i < net.size(); ++i) {
      const LogicWord a = words[net.nodes()[i].a];
      const LogicWord b = words[net.nodes()[i].b];
      words.resize(words.size() + 2);
      if (!used[net.min_of(i)] && !used[net.max_of(i)]) continue;
      ensure(!a.empty() && !b.empty(), "the operands of a node are proved before the node");
      prover_.free.clear();
      prover_.release(a);
      prover_.release(b);
      const Literal in_order = at_least(compared_bits(b), compared_bits(a));
      if (used[net.min_of(i)]) words[net.min_of(i)] = word_equal_to(mux(in_order, a, b), i);
      if (used[net.max_of(i)]) words[net.max_of(i)] = word_equal_to(mux(in_order, b, a), i);
    }
    prover_.free.clear();
    prover_.release(words[net.output()]);
    return words[net.output()];
  }

 private:
  [[nodiscard]] LogicWord compared_bits(const LogicWord& word) const {
    return as_key({word.begin() + selection_.ignored, word.end()}, selection_.is_signed);
  }

  /// A hash of the word's values on 64 random inputs. Words that are always equal have the same digest.
  std::uint64_t digest_of(const LogicWord& word) {
    const Logic& logic = prover_.frames.logic;
    const auto of = [&](Literal literal) { return literal.values_from(values_[literal.node()]); };
    for (auto node = static_cast<int>(values_.size()); node < logic.size(); ++node)
      values_.push_back(logic.is_gate(node) ? of(logic.operands(node).first) & of(logic.operands(node).second)
                                            : random_.next());
    std::uint64_t digest = 0;
    for (const Literal bit : word) digest = Random::scramble(digest + of(bit));
    return digest;
  }

  /// A word of the circuit that is proved to equal `wanted`, which is an output of the network's `node`.
  LogicWord word_equal_to(const LogicWord& wanted, int node) {
    for (auto [entry, end] = by_digest_.equal_range(digest_of(wanted)); entry != end; ++entry) {
      if (prover_.never(differ(entry->second, wanted))) return entry->second;
    }
    throw Unproved(fmt::format("no signal was shown to be node {} of its network", node));
  }

  Prover& prover_;
  const Selection& selection_;
  Random random_{1};
  std::vector<std::uint64_t> values_{0};  ///< By node of the logic, its value on each of the 64 inputs.
  std::multimap<std::uint64_t, LogicWord> by_digest_;
};

LogicWord prove_nodes(Prover& prover, const Selection& selection) { return NodeProof(prover, selection).run(); }

}  // namespace
}  // namespace axmed::check

namespace axmed {
extern const ArchitectureProof nodes_proof{.prove_selection = check::prove_nodes};
}
