/// Converts between lists of comparators and networks, by tracking which signal is on which wire.
#include "network/pair_list.hpp"

#include <algorithm>
#include <numeric>

#include "support/ensure.hpp"

namespace axmed {

Network to_network(const PairList& list, std::optional<int> rank) {
  std::vector<Signal> on_wire(list.wires);
  std::iota(on_wire.begin(), on_wire.end(), 0);
  std::vector<Node> nodes;
  nodes.reserve(list.pairs.size());
  Signal next = list.wires;
  for (const Pair& pair : list.pairs) {
    nodes.push_back({on_wire[pair.low], on_wire[pair.high]});
    on_wire[pair.low] = next++;
    on_wire[pair.high] = next++;
  }
  return {list.wires, std::move(nodes), on_wire[list.output], rank};
}

std::optional<Signal> first_fan_out(const Network& net) {
  std::vector<char> read(net.signals());
  read[net.output()] = 1;
  for (const Node& node : net.nodes()) {
    for (const Signal source : {node.a, node.b}) {
      if (read[source]) return source;
      read[source] = 1;
    }
  }
  return std::nullopt;
}

PairList to_pair_list(const Network& net) {
  ensure(!first_fan_out(net), "a list of pairs has no fan-out");
  std::vector<int> wire(net.inputs());
  std::iota(wire.begin(), wire.end(), 0);
  PairList list{.wires = net.inputs()};
  for (const Node& node : net.nodes()) {
    const Pair pair{std::min(wire[node.a], wire[node.b]), std::max(wire[node.a], wire[node.b])};
    list.pairs.push_back(pair);
    wire.push_back(pair.low);
    wire.push_back(pair.high);
  }
  list.output = wire[net.output()];
  return list;
}

}  // namespace axmed
