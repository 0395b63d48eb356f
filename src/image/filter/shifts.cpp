/// Builds the passes that delay signals by shifting. The lanes of a vector are neighbouring samples of a row, so a
/// signal delayed by k pixels is the same vector, moved up by k pixels and filled from the vector to its left. Each
/// step therefore carries its delayed signals to the next step. A short lead pass runs first, to the left of the strip,
/// and computes the carried vectors for the first step of the main pass.
#include "image/filter/shifts.hpp"

#include "image/filter/kernel.hpp"
#include "network/sliding.hpp"

namespace axmed {
namespace {

/// The number of output rows that one call computes. These rows share their loads.
constexpr int shifted_rows = 4;

class Shifter {
 public:
  Shifter(const FilterTask& task, const Sliding& graph) : task_(task), graph_(graph) {}

  /// Builds the main pass if `lead` is 0. Otherwise builds the lead pass, which writes no output, and only computes the
  /// carried vectors that the first step of the main pass needs.
  Pass pass(int lead) && {
    const int step = lead > 0 ? jit_vector_bytes() : pass_step;
    for (int row = 0; row < shifted_rows; ++row) {
      std::map<Signal, Signal> before;
      for (int at = 0; at < step; at += jit_vector_bytes()) {
        const Signal output = vector_at(row, at, before, at + jit_vector_bytes() == step);
        if (lead > 0) continue;
        pass_.store(output, {Place::Space::output, row, at});
        pass_.watch({Place::Space::source, graph_.window.height - 1 + row, at});
      }
    }
    Pass made = pass_.finish(lead);
    made.step = step;
    for (int row = 0; row < shifted_rows; ++row) made.centres.push_back({Place::Space::source, task_.top + row});
    return made;
  }

 private:
  /// Adds the network for the vector at byte `at` of a step, in output row `row`, and returns the network's output.
  ///
  /// `before` holds the signals of the vector to the left that are read with a delay, and is updated to this vector's
  /// signals. The first vector of a step loads those signals from carried rows instead, and the `last` vector stores
  /// them there.
  Signal vector_at(int row, int at, std::map<Signal, Signal>& before, bool last) {
    const int right = graph_.window.width - 1 - task_.left;
    std::vector<Signal> made(graph_.window.height);
    // The shifts that exist so far, by signal and distance in bytes. Every shift of a signal is derived from its shift
    // by longest_shift.
    std::map<std::pair<Signal, int>, Signal> moved;
    const auto value_of = [&](Tap tap) {
      const int bytes = tap.delay * task_.pixel_step();
      if (tap.signal < graph_.window.height)
        return pass_.load({Place::Space::source, row + tap.signal, at + right * task_.pixel_step() - bytes});
      const Signal undelayed = made[tap.signal];
      if (bytes == 0) return undelayed;
      const auto [whole, is_new] = moved.try_emplace({tap.signal, longest_shift});
      if (is_new) {
        const int kept = carried_.try_emplace({row, tap.signal}, carried_.size()).first->second;
        whole->second = pass_.shift(undelayed, at == 0 ? pass_.load({Place::Space::carried, kept}) : before[tap.signal],
                                    longest_shift);
        before[tap.signal] = undelayed;
        if (last) pass_.store(undelayed, {Place::Space::carried_on, kept});
      }
      if (!moved.contains({tap.signal, bytes}))
        moved[{tap.signal, bytes}] = pass_.shift(undelayed, whole->second, bytes);
      return moved[{tap.signal, bytes}];
    };
    for (const SlidingNode& node : graph_.nodes) {
      const Signal a = value_of(node.a);
      const Signal low = pass_.node(a, value_of(node.b));
      made.insert(made.end(), {low, low + 1});
    }
    return value_of(graph_.output);
  }

  const FilterTask& task_;
  const Sliding& graph_;
  PassBuilder pass_;
  std::map<std::pair<int, Signal>, int> carried_;  ///< The carried row for each output row and signal.
};

}  // namespace

std::optional<Plan> plan_shifting(const FilterTask& task, const Sliding& whole_graph) {
  const Sliding graph = without_unused_nodes(whole_graph);
  const auto [width, height] = graph.window;
  const int pixel = task.pixel_step();
  const int lead = ((width - 1) * pixel + jit_vector_bytes() - 1) / jit_vector_bytes() * jit_vector_bytes();
  const Pass main = Shifter(task, graph).pass(0);
  const auto too_long = [](const auto& shift) { return shift.second > longest_shift; };
  if (main.shifts.empty() || std::ranges::any_of(main.shifts, too_long) || !jit_kernel(main, task.format.type))
    return std::nullopt;
  return Plan{.passes = {Shifter(task, graph).pass(lead), main},
              .outputs = shifted_rows,
              .sources = height - 1 + shifted_rows,
              .first_source = -task.top,
              .unwatched = height - 1,
              .before = lead + task.left * pixel,
              .after = (width - 1 - task.left) * pixel,
              .strip = strip_for(0),
              .stored_bytes = static_cast<int>(carried_bytes(pass_step, static_cast<int>(main.stores.size())))};
}

}  // namespace axmed
