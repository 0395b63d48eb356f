/// Implements PassBuilder, and plan_across(), which splits a sliding network into passes wherever a node's result is
/// delayed.
#include "image/filter/passes.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "network/sliding.hpp"

namespace axmed {
namespace {

using Space = Place::Space;

/// The bytes of the first-level cache that the stored or carried rows of a strip may take.
constexpr int cache_bytes = 16'000;

/// Returns for each node the latest pass in which the node can run. Passes are counted backwards, so 0 is the last. A
/// node whose result is read with a delay must run at least one pass before its reader.
std::vector<int> latest_passes(const Sliding& graph) {
  const int height = graph.window.height;
  std::vector<int> pass_of(graph.nodes.size());
  const auto needed_in = [&](Tap tap, int pass) {
    if (tap.signal < height) return;
    int& own = pass_of[(tap.signal - height) / 2];
    own = std::max(own, pass + (tap.delay > 0 ? 1 : 0));
  };
  needed_in(graph.output, 0);
  for (std::size_t node = graph.nodes.size(); node-- > 0;) {
    for (const Tap tap : {graph.nodes[node].a, graph.nodes[node].b}) needed_in(tap, pass_of[node]);
  }
  return pass_of;
}

}  // namespace

Signal PassBuilder::load(Place place) {
  const auto [found, is_new] =
      loaded_.try_emplace({place.space, place.row, place.offset}, -1 - static_cast<int>(pass_.loads.size()));
  if (is_new) pass_.loads.push_back(place);
  return found->second;
}

Pass PassBuilder::finish(int lead) {
  std::vector<char> used(pass_.nodes.size());
  const auto use = [&](Signal value) {
    if (value >= 0) used[value / 2] = 1;
  };
  for (const auto& store : pass_.stores) use(store.first);
  for (std::size_t i = used.size(); i-- > 0;) {
    if (used[i] != 0) std::ranges::for_each(std::array{pass_.nodes[i].a, pass_.nodes[i].b}, use);
  }
  // low[i] is the final number of node i's minimum, and settled() converts a provisional number to the final one.
  std::vector<Signal> low(used.size());
  const auto settled = [&](Signal value) { return value < 0 ? -1 - value : low[value / 2] + value % 2; };
  const std::vector<Node> all = std::exchange(pass_.nodes, {});
  const std::map<int, int> shifts = std::exchange(pass_.shifts, {});
  for (int i = 0; i < std::ssize(all); ++i) {
    if (used[i] != 0 && shifts.contains(i)) pass_.shifts[static_cast<int>(pass_.nodes.size())] = shifts.at(i);
    low[i] = static_cast<Signal>(pass_.loads.size() + 2 * pass_.nodes.size());
    if (used[i] != 0) pass_.nodes.push_back({settled(all[i].a), settled(all[i].b)});
  }
  for (auto& store : pass_.stores) store.first = settled(store.first);
  for (Signal& value : pass_.watched) value = settled(value);
  pass_.lead = lead;
  return std::move(pass_);
}

SourceGrid::SourceGrid(const Pass& pass) {
  std::set<int> all_rows;
  std::set<int> all_offsets;
  for (const Place place : pass.loads) {
    if (place.space != Space::source) continue;
    all_rows.insert(place.row);
    all_offsets.insert(place.offset);
  }
  if (all_rows.empty()) return;
  first_row = *all_rows.begin();
  rows = *all_rows.rbegin() - first_row + 1;
  offsets.assign(all_offsets.begin(), all_offsets.end());
}

std::pair<int, int> SourceGrid::cell_of(Place place) const {
  return {place.row - first_row, static_cast<int>(std::ranges::find(offsets, place.offset) - offsets.begin())};
}

std::vector<int> shape_of(const Pass& pass) {
  const SourceGrid grid(pass);
  std::vector<int> shape{pass.lead, pass.step};
  for (const std::size_t count : {pass.loads.size(), pass.nodes.size(), pass.stores.size()})
    shape.push_back(static_cast<int>(count));
  for (const Place place : pass.loads) {
    const auto [row, column] = place.space == Space::source ? grid.cell_of(place) : std::pair{place.row, 0};
    shape.insert(shape.end(), {static_cast<int>(place.space), row, column});
  }
  for (const Node node : pass.nodes) shape.insert(shape.end(), {node.a, node.b});
  for (const auto& [value, place] : pass.stores)
    shape.insert(shape.end(), {value, static_cast<int>(place.space), place.row});
  shape.insert(shape.end(), pass.watched.begin(), pass.watched.end());
  return shape;
}

int strip_for(int rows, int least) {
  return static_cast<int>(whole_steps(std::max(cache_bytes / std::max(rows, 1), least)));
}

Plan plan_across(const Sliding& whole_graph, int pixel_bytes, int left, int top) {
  const Sliding graph = without_unused_nodes(whole_graph);
  const int width = graph.window.width;
  const int height = graph.window.height;
  const int right = width - 1 - left;
  const std::vector<int> pass_of = latest_passes(graph);
  const auto pass_of_signal = [&](Signal signal) { return pass_of[(signal - height) / 2]; };

  // A node's result gets a scratch row if a different pass reads it.
  std::map<Signal, int> stored_row;
  const auto read_in = [&](Tap tap, int pass) {
    if (tap.signal >= height && pass_of_signal(tap.signal) != pass) stored_row.emplace(tap.signal, stored_row.size());
  };
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    for (const Tap tap : {graph.nodes[i].a, graph.nodes[i].b}) read_in(tap, pass_of[i]);
  }
  read_in(graph.output, 0);

  // A delayed read reaches up to width - 1 pixels to the left. So every pass but the last begins `lead` bytes before
  // the strip. Such a pass may itself read up to `lead` bytes further left, so each scratch row has a margin of 2 *
  // lead.
  const int lead = stored_row.empty() ? 0 : static_cast<int>(whole_steps((width - 1) * pixel_bytes));
  const auto stored_rows = static_cast<int>(stored_row.size());
  Plan plan{.sources = height,
            .first_source = -top,
            .unwatched = height - 1,
            .before = lead + left * pixel_bytes,
            .after = right * pixel_bytes,
            .strip = strip_for(stored_rows, 8 * lead)};
  // The pitch is an odd number of cache lines, so that the scratch rows do not compete for the same cache sets.
  const int pitch = (2 * lead + plan.strip) | pass_step;
  if (std::int64_t{stored_rows} * pitch > 1 << 30)
    throw LimitError("the pixels have too many channels for this network");
  plan.stored_bytes = stored_rows * pitch;
  const auto stored_at = [&](Tap tap) {
    return Place{Space::stored, 0, stored_row.at(tap.signal) * pitch + 2 * lead - tap.delay * pixel_bytes};
  };

  // The builders are numbered backwards, as in `pass_of`. `value` maps a signal of the graph to its signal in the pass
  // that computes it.
  std::vector<PassBuilder> passes(1 + (pass_of.empty() ? 0 : std::ranges::max(pass_of)));
  std::vector<Signal> value(height);
  const auto value_of = [&](Tap tap, int pass) {
    if (tap.signal < height) return passes[pass].load({Space::source, tap.signal, (right - tap.delay) * pixel_bytes});
    return pass_of_signal(tap.signal) == pass ? value[tap.signal] : passes[pass].load(stored_at(tap));
  };
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    const Signal a = value_of(graph.nodes[i].a, pass_of[i]);
    const Signal low = passes[pass_of[i]].node(a, value_of(graph.nodes[i].b, pass_of[i]));
    value.insert(value.end(), {low, low + 1});
  }
  for (const auto& [signal, row] : stored_row) passes[pass_of_signal(signal)].store(value[signal], stored_at({signal}));
  passes[0].store(value_of(graph.output, 0), {Space::output});
  passes[0].watch({Space::source, height - 1});
  for (std::size_t i = passes.size(); i-- > 0;) plan.passes.push_back(passes[i].finish(i == 0 ? 0 : lead));
  plan.passes.back().centres = {{Space::source, top}};
  return plan;
}

}  // namespace axmed
