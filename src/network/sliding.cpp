/// Implements sliding networks: checking a sliding graph, unrolling it into an ordinary network over one window, and
/// placing an ordinary network on a window.
#include "network/sliding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "network/footprint.hpp"

namespace axmed {
namespace {

/// Throws InputError if a signal is read before it is defined, or if a tap depends on a column outside the window.
void check_graph(const Sliding& graph) {
  std::vector<int> reach(graph.window.height);  // For each signal, the delay of the oldest column it depends on.
  const auto reach_of = [&](Tap tap) {
    if (tap.signal < 0 || tap.signal >= std::ssize(reach)) {
      throw InputError(fmt::format("signal {} is read before it is defined", tap.signal));
    }
    if (tap.delay < 0 || tap.delay >= graph.window.width - reach[tap.signal]) {
      throw InputError(fmt::format("signal {} with a delay of {} is outside the window", tap.signal, tap.delay));
    }
    return reach[tap.signal] + tap.delay;
  };
  for (const SlidingNode& node : graph.nodes)
    reach.insert(reach.end(), 2, std::max(reach_of(node.a), reach_of(node.b)));
  reach_of(graph.output);
}

/// Checks a sliding graph, and returns the ordinary network that computes the same function of one window. That network
/// has one copy of each node for each delay at which the node is used. The copies of node i are consecutive, in
/// ascending order of delay, and start at `first_copy[i]`.
Network unroll(const Footprint& footprint, const Sliding& graph, std::optional<int> rank) {
  check_footprint(footprint);
  if (footprint.window() != graph.window) throw InputError("the footprint is of another window than the graph");
  check_graph(graph);
  const int height = graph.window.height;
  const int inputs = footprint.size();
  const std::vector<Delays> delays = delays_in_use(graph);
  std::vector<int> first_copy;
  const auto delays_of = [&](int node) { return delays[height + 2 * node] | delays[height + 2 * node + 1]; };
  const auto unrolled = [&](Tap tap, int shift) {
    const int delay = tap.delay + shift;
    if (tap.signal < height) {
      const int input = window_input(footprint, tap.signal, delay);
      if (input >= 0) return input;
      throw InputError(fmt::format("signal {} with a delay of {} is in a gap of the footprint", tap.signal, delay));
    }
    const int node = (tap.signal - height) / 2;
    const int copy = first_copy[node] + count_of(delays_of(node) & ((Delays{1} << delay) - 1));
    return inputs + 2 * copy + (tap.signal - height) % 2;
  };
  std::vector<Node> nodes;
  for (int i = 0; i < std::ssize(graph.nodes) && std::ssize(nodes) <= max_nodes; ++i) {
    first_copy.push_back(static_cast<int>(nodes.size()));
    for (Delays rest = delays_of(i); rest != 0; rest &= rest - 1) {
      const int shift = least_of(rest);
      nodes.push_back({unrolled(graph.nodes[i].a, shift), unrolled(graph.nodes[i].b, shift)});
    }
  }
  if (std::ssize(nodes) > max_nodes)
    throw LimitError(fmt::format("unrolled, the network has over {} nodes", max_nodes));
  return {inputs, std::move(nodes), unrolled(graph.output, 0), rank};
}

/// Turns an ordinary network into a sliding graph with the same nodes, in which only the inputs are delayed.
Sliding sharing_nothing(const Network& net, const Footprint& footprint) {
  const Window window = footprint.window();
  const auto tap = [&](Signal signal) {
    if (signal >= net.inputs()) return Tap{signal - net.inputs() + window.height, 0};
    return tap_of(footprint, signal);
  };
  Sliding graph{.window = window, .output = tap(net.output())};
  for (const Node& node : net.nodes()) graph.nodes.push_back({tap(node.a), tap(node.b)});
  return graph;
}

}  // namespace

Network::Network(const Sliding& sliding, std::optional<int> rank) : Network(sliding.window, sliding, rank) {}

Network::Network(const Footprint& footprint, Sliding sliding, std::optional<int> rank)
    : Network(unroll(footprint, sliding, rank)) {
  sliding_ = std::make_shared<const Sliding>(std::move(sliding));
  footprint_ = footprint;
}

Network Network::on_window(Window window) const {
  window = window_for(*this, window);
  return sliding_ ? *this : on_footprint(window);
}

Network Network::on_footprint(const Footprint& footprint) const {
  if (sliding_ && !same_places(footprint, footprint_))
    throw InputError(fmt::format("the network slides over a {}, not a {}", name_of(footprint_), name_of(footprint)));
  check_footprint(footprint);
  if (footprint.size() != inputs_)
    throw InputError(fmt::format("a {} has {} pixels, but the network has {} inputs", name_of(footprint),
                                 footprint.size(), inputs_));
  if (!sliding_) return {footprint, sharing_nothing(*this, footprint), rank_};
  return footprint.is_off_centre() ? Network(footprint, *sliding_, rank_) : *this;
}

Window window_for(const Network& net, std::optional<Window> asked) {
  if (const Sliding* graph = net.sliding()) {
    if (!asked || asked == graph->window) return graph->window;
    throw InputError(fmt::format("the network slides over a {}x{} window, not {}x{}", graph->window.width,
                                 graph->window.height, asked->width, asked->height));
  }
  const auto side = static_cast<int>(std::lround(std::sqrt(net.inputs())));
  if (!asked && side * side != net.inputs()) {
    throw InputError(fmt::format("{} inputs do not make a square; give `window` WxH", net.inputs()));
  }
  const Window window = asked.value_or(Window{side, side});
  check_window(window);
  if (window.width * window.height != net.inputs()) {
    throw InputError(fmt::format("a {}x{} window has {} pixels, but the network has {} inputs", window.width,
                                 window.height, window.width * window.height, net.inputs()));
  }
  return window;
}

std::vector<Delays> delays_in_use(const Sliding& graph) {
  std::vector<Delays> delays(graph.window.height + 2 * graph.nodes.size());
  delays[graph.output.signal] = Delays{1} << graph.output.delay;
  for (std::size_t i = graph.nodes.size(); i-- > 0;) {
    const Delays node_delays = delays[graph.window.height + 2 * i] | delays[graph.window.height + 2 * i + 1];
    for (const Tap tap : {graph.nodes[i].a, graph.nodes[i].b}) delays[tap.signal] |= node_delays << tap.delay;
  }
  return delays;
}

Sliding without_unused_nodes(const Sliding& graph) {
  const int height = graph.window.height;
  const std::vector<Delays> delays = delays_in_use(graph);
  std::vector<Signal> renamed(delays.size());
  std::iota(renamed.begin(), renamed.begin() + height, 0);
  const auto moved = [&](Tap tap) { return Tap{renamed[tap.signal], tap.delay}; };
  Sliding result{.window = graph.window};
  for (std::size_t i = 0, low = height; i < graph.nodes.size(); ++i, low += 2) {
    if (delays[low] == 0 && delays[low + 1] == 0) continue;
    renamed[low] = height + 2 * static_cast<int>(result.nodes.size());
    renamed[low + 1] = renamed[low] + 1;
    result.nodes.push_back({moved(graph.nodes[i].a), moved(graph.nodes[i].b)});
  }
  result.output = moved(graph.output);
  return result;
}

std::pair<Tap, Tap> SlidingBuilder::node(Tap a, Tap b) {
  // The delay that both sources have in common is moved to the results, so that the same comparison at another position
  // finds the same node.
  const int delay = std::min(a.delay, b.delay);
  a.delay -= delay;
  b.delay -= delay;
  const auto is_it = [&](const SlidingNode& node) { return node == SlidingNode{a, b} || node == SlidingNode{b, a}; };
  const auto index = static_cast<int>(std::ranges::find_if(graph_.nodes, is_it) - graph_.nodes.begin());
  if (index == std::ssize(graph_.nodes)) graph_.nodes.push_back({a, b});
  const Signal low = graph_.window.height + 2 * index;
  return {{low, delay}, {low + 1, delay}};
}

Sliding circuit_of(const Network& net) {
  return without_unused_nodes(net.sliding() != nullptr ? *net.sliding() : sharing_nothing(net, net.footprint()));
}

Network moved_to(const Network& net, const Footprint& footprint, int rank) {
  Sliding graph = circuit_of(net);
  const int height = std::exchange(graph.window, footprint.window()).height;
  const Reach from = reach_of(net.footprint());
  const Reach to = reach_of(footprint);
  const auto move = [&](Tap& tap) {
    tap.signal += tap.signal < height ? to.up - from.up : graph.window.height - height;
  };
  for (SlidingNode& node : graph.nodes) {
    move(node.a);
    move(node.b);
  }
  move(graph.output);
  graph.output.delay += to.right - from.right;
  return {footprint, graph, rank};
}

}  // namespace axmed
