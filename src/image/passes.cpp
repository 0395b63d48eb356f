#include "image/passes.hpp"

#include <algorithm>
#include <map>

namespace axmed {
namespace {

/// Depth first from the output, which keeps few values alive at a time.
std::vector<int> evaluation_order(const Sliding& graph) {
  const int height = graph.window.height;
  std::vector<int> order;
  std::vector<char> seen(graph.nodes.size());
  std::vector<std::pair<Signal, bool>> stack{{graph.output.signal, false}};
  while (!stack.empty()) {
    const auto [signal, sources_done] = stack.back();
    stack.pop_back();
    if (signal < height) continue;
    const int node = (signal - height) / 2;
    if (sources_done) order.push_back(node);
    if (std::exchange(seen[node], 1) != 0) continue;
    stack.insert(stack.end(),
                 {{signal, true}, {graph.nodes[node].b.signal, false}, {graph.nodes[node].a.signal, false}});
  }
  return order;
}

}  // namespace

PassPlan plan_passes(const Sliding& graph, std::size_t pixel_bytes) {
  const int height = graph.window.height;
  const auto node_of = [&](Signal signal) { return (signal - height) / 2; };
  const std::vector<int> order = evaluation_order(graph);

  // Each node runs in the latest pass that it can. Passes are counted back from the last.
  std::vector<int> pass_of(graph.nodes.size());
  const auto needed_in = [&](Tap tap, int pass) {
    if (tap.signal < height) return;
    int& own = pass_of[node_of(tap.signal)];
    own = std::max(own, pass + (tap.delay > 0 ? 1 : 0));
  };
  needed_in(graph.output, 0);
  for (auto node = order.rbegin(); node != order.rend(); ++node) {
    for (const Tap tap : {graph.nodes[*node].a, graph.nodes[*node].b}) needed_in(tap, pass_of[*node]);
  }

  // Until a pass's loads are all known, its loaded values are numbered -1, -2 and so on.
  PassPlan plan{std::vector<Pass>(1 + (pass_of.empty() ? 0 : std::ranges::max(pass_of))), height};
  std::vector<Signal> first_value(graph.nodes.size());
  std::map<Signal, int> row_of;
  std::map<std::tuple<int, Signal, int>, Signal> loaded;
  const auto value_of = [&](Tap tap, int pass) {
    int row = tap.signal;
    if (tap.signal >= height) {
      const int node = node_of(tap.signal);
      const Signal value = first_value[node] + (tap.signal - height) % 2;
      if (pass_of[node] == pass) return value;
      const auto [stored, is_new] = row_of.try_emplace(tap.signal, plan.rows);
      if (is_new) plan.passes[pass_of[node]].stores.emplace_back(value, plan.rows++);
      row = stored->second;
    }
    std::vector<Pass::Access>& loads = plan.passes[pass].loads;
    const auto [load, is_new] = loaded.try_emplace({pass, tap.signal, tap.delay}, -1 - static_cast<int>(loads.size()));
    if (is_new) loads.push_back({row, -tap.delay * static_cast<int>(pixel_bytes)});
    return load->second;
  };
  for (const int node : order) {
    const Node sources{value_of(graph.nodes[node].a, pass_of[node]), value_of(graph.nodes[node].b, pass_of[node])};
    std::vector<Node>& nodes = plan.passes[pass_of[node]].nodes;
    first_value[node] = 2 * static_cast<int>(nodes.size());
    nodes.push_back(sources);
  }
  const Signal output = value_of(graph.output, 0);
  plan.passes[0].stores.emplace_back(output, plan.rows++);

  for (Pass& pass : plan.passes) {
    const auto settle = [&](Signal& value) {
      value = value < 0 ? -1 - value : value + static_cast<int>(pass.loads.size());
    };
    for (Node& node : pass.nodes) {
      settle(node.a);
      settle(node.b);
    }
    for (auto& store : pass.stores) settle(store.first);
  }
  std::ranges::reverse(plan.passes);
  return plan;
}

}  // namespace axmed
