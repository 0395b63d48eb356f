/// Implements the class Network for ordinary networks, and the helpers of graph.hpp. The members that build a sliding
/// network are in sliding.cpp.
#include "axmed/network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "network/footprint.hpp"
#include "network/graph.hpp"
#include "network/sliding.hpp"

namespace axmed {

std::string no_single_median(int inputs) {
  return fmt::format("{} inputs, an even number, have no single median; choose `rank` {} or `rank` {}", inputs,
                     inputs / 2, inputs / 2 + 1);
}

std::string name_of_rank(int inputs, int rank) {
  return 2 * rank == inputs + 1 ? fmt::format("the median of {}", inputs) : fmt::format("rank {} of {}", rank, inputs);
}

int checked_rank(int inputs, std::optional<int> rank) {
  if (inputs < 1 || inputs > max_inputs) {
    throw InputError(fmt::format("a network has 1 to {} inputs, not {}", max_inputs, inputs));
  }
  return rank_among(inputs, rank);
}

int rank_among(int inputs, std::optional<int> rank) {
  if (!rank) {
    if (inputs % 2 == 1) return (inputs + 1) / 2;
    throw InputError(no_single_median(inputs));
  }
  if (*rank < 1 || *rank > inputs) {
    throw InputError(fmt::format("rank {} is out of range; ranks run from 1, the smallest, to {}", *rank, inputs));
  }
  return *rank;
}

Network::Network(int inputs, std::vector<Node> nodes, Signal output, std::optional<int> rank)
    : inputs_(inputs), rank_(checked_rank(inputs, rank)), nodes_(std::move(nodes)), output_(output) {
  if (std::cmp_greater(nodes_.size(), max_nodes)) {
    throw LimitError(fmt::format("a network has at most {} nodes, not {}", max_nodes, nodes_.size()));
  }
  for (int i = 0; i < size(); ++i) {
    for (const Signal source : {nodes_[i].a, nodes_[i].b}) {
      if (source < 0 || source >= min_of(i)) {
        throw InputError(fmt::format("node {} reads signal {}; nodes may only read earlier signals", i, source));
      }
    }
  }
  if (output < 0 || output >= signals()) {
    throw InputError(fmt::format("the output is signal {}, but signals run from 0 to {}", output, signals() - 1));
  }
}

Network Network::with_rank(int rank) const {
  Network result = *this;
  result.rank_ = checked_rank(inputs_, rank);
  return result;
}

Network Network::unrolled() const { return {inputs_, nodes_, output_, rank_}; }

bool operator==(const Network& a, const Network& b) {
  if (a.sliding_ && b.sliding_) return a.rank_ == b.rank_ && *a.sliding_ == *b.sliding_ && a.footprint_ == b.footprint_;
  return !a.sliding_ && !b.sliding_ && a.inputs_ == b.inputs_ && a.rank_ == b.rank_ && a.output_ == b.output_ &&
         a.nodes_ == b.nodes_;
}

Network Network::pruned() const {
  if (sliding_) return {footprint_, without_unused_nodes(*sliding_), rank_};
  const std::vector<char> used = used_signals(*this);
  std::vector<Signal> renamed(signals());
  std::iota(renamed.begin(), renamed.begin() + inputs_, 0);
  std::vector<Node> kept;
  for (int i = 0; i < size(); ++i) {
    if (!used[min_of(i)] && !used[max_of(i)]) continue;
    renamed[min_of(i)] = min_of(static_cast<int>(kept.size()));
    renamed[max_of(i)] = renamed[min_of(i)] + 1;
    kept.push_back({renamed[nodes_[i].a], renamed[nodes_[i].b]});
  }
  return {inputs_, std::move(kept), renamed[output_], rank_};
}

bool interchangeable(const Network& a, const Network& b) {
  return same_places(a.footprint(), b.footprint()) && a.rank() == b.rank() &&
         (a.sliding() == nullptr) == (b.sliding() == nullptr);
}

std::vector<char> used_signals(const Network& net) {
  std::vector<char> used(net.signals());
  used[net.output()] = 1;
  for (int i = net.size() - 1; i >= 0; --i) {
    if (used[net.min_of(i)] || used[net.max_of(i)]) used[net.nodes()[i].a] = used[net.nodes()[i].b] = 1;
  }
  return used;
}

std::vector<int> signal_depths(const Network& net) {
  std::vector<int> depth(net.signals());
  for (int i = 0; i < net.size(); ++i) {
    depth[net.min_of(i)] = depth[net.max_of(i)] = 1 + std::max(depth[net.nodes()[i].a], depth[net.nodes()[i].b]);
  }
  return depth;
}

}  // namespace axmed
