#include "image/filter/passes.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "network/sliding.hpp"

namespace axmed {
namespace {

using Space = Place::Space;

/// What a strip's stored or carried rows may take of the first-level cache.
constexpr int cache_bytes = 16'000;
/// More steps in a pass down the image carry less through memory, but need more code and more streams from memory.
constexpr int steps = 4;

/// Until a pass's loads are all known, loaded values are numbered -1, -2 and so on, and the others from 0.
class PassBuilder {
 public:
  Signal load(Place place) {
    const auto [found, is_new] =
        loaded_.try_emplace({place.space, place.row, place.offset}, -1 - static_cast<int>(pass_.loads.size()));
    if (is_new) pass_.loads.push_back(place);
    return found->second;
  }
  /// Returns the minimum. The maximum follows it.
  Signal node(Signal a, Signal b) {
    pass_.nodes.push_back({a, b});
    return 2 * static_cast<int>(pass_.nodes.size() - 1);
  }
  void store(Signal value, Place place) { pass_.stores.emplace_back(value, place); }
  void watch(Place place) { pass_.watched.push_back(load(place)); }

  Pass finish(int lead) {
    const auto settle = [&](Signal& value) {
      value = value < 0 ? -1 - value : value + static_cast<int>(pass_.loads.size());
    };
    for (Node& node : pass_.nodes) {
      settle(node.a);
      settle(node.b);
    }
    for (auto& store : pass_.stores) settle(store.first);
    std::ranges::for_each(pass_.watched, settle);
    pass_.lead = lead;
    return std::move(pass_);
  }

 private:
  Pass pass_;
  std::map<std::tuple<Space, int, int>, Signal> loaded_;
};

/// For each node, the latest pass in which it can run, counted back from the last.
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

int strip_for(int rows, int least) {
  return static_cast<int>(whole_steps(std::max(cache_bytes / std::max(rows, 1), least)));
}

}  // namespace

Plan plan_across(const Sliding& whole_graph, int pixel_bytes) {
  const Sliding graph = without_unused_nodes(whole_graph);
  const int width = graph.window.width;
  const int height = graph.window.height;
  const int right = (width - 1) / 2;
  const std::vector<int> pass_of = latest_passes(graph);
  const auto pass_of_signal = [&](Signal signal) { return pass_of[(signal - height) / 2]; };

  std::map<Signal, int> stored_row;
  const auto read_in = [&](Tap tap, int pass) {
    if (tap.signal >= height && pass_of_signal(tap.signal) != pass) stored_row.emplace(tap.signal, stored_row.size());
  };
  for (std::size_t i = 0; i < graph.nodes.size(); ++i) {
    for (const Tap tap : {graph.nodes[i].a, graph.nodes[i].b}) read_in(tap, pass_of[i]);
  }
  read_in(graph.output, 0);

  // Earlier passes begin a window before the strip, and read up to another before that.
  const int lead = stored_row.empty() ? 0 : static_cast<int>(whole_steps((width - 1) * pixel_bytes));
  const auto stored_rows = static_cast<int>(stored_row.size());
  Plan plan{.sources = height,
            .first_source = -(height / 2),
            .unwatched = height - 1,
            .before = lead + width / 2 * pixel_bytes,
            .after = right * pixel_bytes,
            .strip = strip_for(stored_rows, 8 * lead)};
  // An odd number of cache lines, so that the rows do not compete for the same sets.
  const int pitch = (2 * lead + plan.strip) | pass_step;
  plan.stored_bytes = stored_rows * pitch;
  const auto stored_at = [&](Tap tap) {
    return Place{Space::stored, 0, stored_row.at(tap.signal) * pitch + 2 * lead - tap.delay * pixel_bytes};
  };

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
  plan.passes.back().centres = {{Space::source, height / 2}};
  return plan;
}

Plan plan_down(const Sliding& whole_graph, int pixel_bytes, bool with_centres) {
  const Sliding graph = without_unused_nodes(whole_graph);
  const int height = graph.window.width;
  const int width = graph.window.height;
  const std::size_t signals = width + 2 * graph.nodes.size();

  // A signal has a carried row for each step that it is ever delayed by.
  std::vector<int> longest(signals);
  const auto read = [&](Tap tap) { longest[tap.signal] = std::max(longest[tap.signal], tap.delay); };
  for (const SlidingNode& node : graph.nodes) std::ranges::for_each(std::array{node.a, node.b}, read);
  read(graph.output);
  std::vector<int> first_row(signals + 1);
  for (std::size_t signal = 0; signal < signals; ++signal) first_row[signal + 1] = first_row[signal] + longest[signal];

  const int older = with_centres ? (height - 1) / 2 : 0;  // Sources before the new rows.
  PassBuilder pass;
  std::vector<std::vector<Signal>> made(steps);
  const auto value_of = [&](Tap tap, int step) {
    step -= tap.delay;
    if (step < 0) return pass.load({Space::carried, first_row[tap.signal] - step - 1});
    if (tap.signal < width) return pass.load({Space::source, older + step, (tap.signal - width / 2) * pixel_bytes});
    return made[step][tap.signal - width];
  };
  for (int step = 0; step < steps; ++step) {
    for (const SlidingNode& node : graph.nodes) {
      const Signal a = value_of(node.a, step);
      const Signal low = pass.node(a, value_of(node.b, step));
      made[step].insert(made[step].end(), {low, low + 1});
    }
    pass.store(value_of(graph.output, step), {Space::output, step});
    pass.watch({Space::source, older + step});
  }
  for (Signal signal = 0; signal < std::ssize(longest); ++signal) {
    for (int delay = longest[signal]; delay > 0; --delay)
      pass.store(value_of({signal, delay}, steps), {Space::carried, first_row[signal] + delay - 1});
  }
  Pass whole = pass.finish(0);
  for (int step = 0; with_centres && step < steps; ++step) whole.centres.push_back({Space::source, step});
  return {.passes = {whole},
          .outputs = steps,
          .sources = older + steps,
          .first_source = (height - 1) / 2 - older,
          .warm_up = height - 1,
          .before = width / 2 * pixel_bytes,
          .after = (width - 1) / 2 * pixel_bytes,
          .strip = strip_for(first_row.back(), 4 * pass_step),
          .carried_rows = first_row.back()};
}

}  // namespace axmed
