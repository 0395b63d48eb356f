/// Time is counted in slots: a comparator takes one, a multiplexer another, and a stage has a fixed number. Any slots
/// will do in which each step comes after what it reads, where a delay of one column is worth a whole stage. The
/// registers are a sum of maxima of clocks, and annealing lowers that by pushing a step, with all that is in its way.
#include "network/retiming.hpp"

#include <algorithm>

#include "support/random.hpp"

namespace axmed {
namespace {

/// In bits of a register, for words of about eight.
constexpr int word_cost = 8;
constexpr int flag_cost = 1;

/// Node i is steps 2i, its comparator, and 2i+1, its multiplexers.
class Retimer {
 public:
  Retimer(const Graph& graph, int slots_per_stage)
      : graph_(graph), slots_per_stage_(slots_per_stage), readers_(graph.signals()), slot_(2 * graph.nodes.size()) {
    for (int i = 0; i < std::ssize(graph.nodes); ++i) {
      int first = INT32_MIN;
      for (const Tap tap : {graph.nodes[i].a, graph.nodes[i].b}) {
        readers_[tap.signal].push_back({2 * i, tap.delay});
        first = std::max(first, slot_of(tap.signal) + 1 - tap.delay * slots_per_stage_);
      }
      slot_[2 * i] = first;
      slot_[2 * i + 1] = first + 1;
    }
  }

  Schedule run() {
    const int steps = static_cast<int>(slot_.size());
    // Each move costs a pass over the graph, so a huge one gets fewer.
    const std::int64_t moves = std::min(std::int64_t{300} * steps, std::int64_t{20'000'000} / (steps + 1));
    Random random(1);
    std::vector<int> best = slot_;
    int current = cost();
    int least = current;
    for (std::int64_t move = 0; move < moves; ++move) {
      const std::vector<int> before = slot_;
      const int step = random.below(steps);
      const int distance = 1 + random.below(std::min(slots_per_stage_, 8));
      const bool later = random.coin();
      if (later) push_later(step, slot_[step] + distance);
      const bool possible = later || push_earlier(step, slot_[step] - distance);
      // Threshold accepting, in integers, so that every machine gives the same circuit.
      const int tolerance = static_cast<int>(3 * word_cost * (moves - move) / moves);
      const int next = possible ? cost() : INT32_MAX;
      const int first_draw = random.below(tolerance + 1);
      if (next > current + std::min(first_draw, random.below(tolerance + 1))) {
        slot_ = before;
      } else if (current = next; current < least) {
        least = current;
        best = slot_;
      }
    }
    slot_ = best;
    return result();
  }

 private:
  struct Reader {
    int step = 0;
    int delay = 0;
  };

  [[nodiscard]] int maker(Signal signal) const { return (signal - graph_.inputs) | 1; }
  [[nodiscard]] int slot_of(Signal signal) const { return signal < graph_.inputs ? -1 : slot_[maker(signal)]; }
  [[nodiscard]] int clock(int step) const {
    const int slot = slot_[step];
    return (slot < 0 ? slot - slots_per_stage_ + 1 : slot) / slots_per_stage_;
  }
  [[nodiscard]] int clock_of(Signal signal) const { return signal < graph_.inputs ? 0 : clock(maker(signal)); }

  void push_later(int step, int slot) {
    slot_[step] = slot;
    for (int later = step + 1; later < std::ssize(slot_); ++later) {
      int first = slot_[later - 1] + 1;
      if (later % 2 == 0) {
        const auto [a, b] = graph_.nodes[later / 2];
        first = 1 + std::max(slot_of(a.signal) - a.delay * slots_per_stage_,
                             slot_of(b.signal) - b.delay * slots_per_stage_);
      }
      slot_[later] = std::max(slot_[later], first);
    }
  }

  /// Fails if a step would come before the inputs.
  bool push_earlier(int step, int slot) {
    slot_[step] = slot;
    for (; step >= 0; --step) {
      if (step % 2 == 1) {
        slot_[step - 1] = std::min(slot_[step - 1], slot_[step] - 1);
        continue;
      }
      for (const Tap tap : {graph_.nodes[step / 2].a, graph_.nodes[step / 2].b}) {
        const int last = slot_[step] - 1 + tap.delay * slots_per_stage_;
        if (tap.signal < graph_.inputs && last < -1) return false;
        if (tap.signal >= graph_.inputs) slot_[maker(tap.signal)] = std::min(slot_of(tap.signal), last);
      }
    }
    return true;
  }

  /// The least at which every output that a node makes has passed a register.
  [[nodiscard]] int latency() const {
    int least = 0;
    for (const Tap output : graph_.outputs) {
      if (output.signal >= graph_.inputs) least = std::max(least, clock_of(output.signal) + 1 - output.delay);
    }
    return least;
  }

  [[nodiscard]] std::vector<int> registers() const {
    std::vector<int> counts(readers_.size());
    for (Signal signal = 0; signal < std::ssize(readers_); ++signal) {
      for (const auto [step, delay] : readers_[signal])
        counts[signal] = std::max(counts[signal], delay + clock(step + 1) - clock_of(signal));
    }
    const int end = latency();
    for (const auto [signal, delay] : graph_.outputs)
      counts[signal] = std::max(counts[signal], delay + end - clock_of(signal));
    return counts;
  }

  [[nodiscard]] int cost() const {
    int total = 0;
    for (const int count : registers()) total += word_cost * count;
    for (int step = 0; step < std::ssize(slot_); step += 2) total += flag_cost * (clock(step + 1) - clock(step));
    return total;
  }

  [[nodiscard]] Schedule result() const {
    Schedule plan = schedule(graph_, 0);
    plan.latency = latency();
    plan.registers = registers();
    const auto read_at = [&](Tap tap, int when) { return Tap{tap.signal, tap.delay + when - clock_of(tap.signal)}; };
    for (int i = 0; i < std::ssize(graph_.nodes); ++i) {
      Cell& cell = plan.cells[i];
      cell.a = read_at(graph_.nodes[i].a, clock(2 * i));
      cell.b = read_at(graph_.nodes[i].b, clock(2 * i));
      cell.choice_delay = clock(2 * i + 1) - clock(2 * i);
    }
    for (std::size_t i = 0; i < plan.outputs.size(); ++i) plan.outputs[i] = read_at(graph_.outputs[i], plan.latency);
    return plan;
  }

  const Graph& graph_;
  int slots_per_stage_;
  std::vector<std::vector<Reader>> readers_;  ///< By signal, the comparators.
  std::vector<int> slot_;                     ///< By step.
};

}  // namespace

Schedule retimed(const Graph& graph, int levels_per_stage, bool half_level) {
  if (levels_per_stage == 0 || graph.nodes.empty()) return schedule(graph, levels_per_stage);
  return Retimer(graph, 2 * std::min(levels_per_stage, static_cast<int>(graph.nodes.size())) + (half_level ? 1 : 0))
      .run();
}

}  // namespace axmed
