/// Implements retiming as a randomised local search for the pipeline with the fewest registers.
///
/// Each node is two steps: its comparator, then its multiplexers. Time is counted in slots. A step takes one slot, and
/// a clock cycle has `slots_per_stage` slots. An assignment of slots to steps is valid if each step comes after the
/// steps that it reads, where a delay of one column is worth a whole clock cycle:
///
///     slot(reader) >= slot(source) + 1 - delay * slots_per_stage
///
/// Each signal needs enough registers for its latest reader, so the number of registers is a sum of maxima. The search
/// lowers that sum by annealing. A move pushes one step earlier or later, together with every step in its way.
#include "network/retiming.hpp"

#include <algorithm>

#include "support/random.hpp"

namespace axmed {
namespace {

/// The cost, in flip-flops, of delaying by one clock cycle a word of about eight bits, and a comparator's one-bit
/// result.
constexpr int word_cost = 8;
constexpr int flag_cost = 1;

/// The search for one graph. Node i consists of step 2i, its comparator, and step 2i+1, its multiplexers.
class Retimer {
 public:
  /// Starts with every step in its earliest valid slot. A step that reads only delayed signals can have a negative
  /// slot.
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
    // Each move costs a pass over the graph, so a very large graph gets fewer moves.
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
      // Threshold accepting: a move is kept unless it raises the cost by more than the smaller of two random draws from
      // 0 to `tolerance`, which falls linearly to 0. Only integers are used, so that every machine gives the same
      // circuit.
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
  /// A comparator step that reads a signal, and the delay, in columns, with which the signal is read.
  struct Reader {
    int step = 0;
    int delay = 0;
  };

  /// Returns the multiplexer step that drives a signal, which must not be an input.
  [[nodiscard]] int maker(Signal signal) const { return (signal - graph_.inputs) | 1; }
  /// Returns the slot in which a signal is computed. The inputs count as computed just before slot 0.
  [[nodiscard]] int slot_of(Signal signal) const { return signal < graph_.inputs ? -1 : slot_[maker(signal)]; }
  /// Returns the clock cycle of a step, floor(slot / slots_per_stage_), which can be negative.
  [[nodiscard]] int clock(int step) const {
    const int slot = slot_[step];
    return (slot < 0 ? slot - slots_per_stage_ + 1 : slot) / slots_per_stage_;
  }
  [[nodiscard]] int clock_of(Signal signal) const { return signal < graph_.inputs ? 0 : clock(maker(signal)); }

  /// Moves a step to a later slot, and delays the steps that depend on it as far as is needed to stay valid.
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

  /// Moves a step to an earlier slot, and advances the steps that it depends on as far as is needed to stay valid.
  /// Returns false if a step would have to read an input before the input arrives; the caller must then restore
  /// `slot_`.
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

  /// Returns the smallest latency, in clock cycles, at which every output that a node drives has passed a register.
  [[nodiscard]] int latency() const {
    int least = 0;
    for (const Tap output : graph_.outputs) {
      if (output.signal >= graph_.inputs) least = std::max(least, clock_of(output.signal) + 1 - output.delay);
    }
    return least;
  }

  /// Returns the length of the shift register behind each signal. A signal must be held until the multiplexers of its
  /// last reader have run (`step + 1`), and an output until the end of the latency.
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

  /// Returns the cost to minimise: the registers for words, plus a one-bit register for each clock edge between a
  /// comparator and its multiplexers.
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
  std::vector<std::vector<Reader>> readers_;  ///< For each signal, the comparators that read it.
  std::vector<int> slot_;                     ///< For each step, its slot.
};

}  // namespace

Schedule retimed(const Graph& graph, int levels_per_stage, bool half_level) {
  if (levels_per_stage == 0 || graph.nodes.empty()) return schedule(graph, levels_per_stage);
  return Retimer(graph, 2 * std::min(levels_per_stage, static_cast<int>(graph.nodes.size())) + (half_level ? 1 : 0))
      .run();
}

}  // namespace axmed
