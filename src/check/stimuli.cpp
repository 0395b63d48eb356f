/// Generates stimuli while simulating the gates, to track the extremes that each signal has reached. The SAT solver is
/// asked only for the extremes that the drawn steps have missed.
#include "check/stimuli.hpp"

#include <algorithm>

#include "gates/simulator.hpp"
#include "proof/frames.hpp"

namespace axmed::check {
namespace {

/// An event simulator's time grows with gates times steps. These limits keep that time below the time of the proof.
constexpr std::int64_t gate_steps = 200'000;
constexpr std::int64_t least_steps = 100;
constexpr std::int64_t most_steps = 600;
constexpr int most_queries = 150;
constexpr int queries_lost_by_giving_up = 30;  ///< A design that defeats the solver once is likely to do so again.
constexpr int conflicts_for_a_condition = 1000;
constexpr int conflicts_for_a_word = 50;     ///< Many words cannot take every value, and showing that is wasted time.
constexpr std::size_t widest_condition = 4;  ///< Wide enough for an index into a small array too.
constexpr std::size_t widest_integer = 32;

/// A signal that is to be made as great as it can be, once the bits in `flipped` are inverted.
struct Target {
  BitWord bits;
  Key flipped = 0;
  std::optional<Key> best;  ///< The greatest value of bits ^ flipped so far.
};

class Stimuli {
 public:
  Stimuli(const Harness& harness, const CheckParams& params)
      : harness_(harness), params_(params), random_(params.seed), gates_(harness.design, harness.cone, random_) {
    for (const auto& [bit, value] : harness.ties) gates_.set(bit, value);
  }

  std::vector<Step> run(int rank, bool has_ranges) {
    find_targets(has_ranges);
    draw(rank);
    try {
      aim();
    } catch (const LimitError&) {
      // The design is too deep for the solver. The steps that were drawn are still compared.
    }
    for (int i = 0; i < harness_.warm_up; ++i) add(steps_.back());
    return std::move(steps_);
  }

 private:
  /// Chooses the targets. Every condition should become both true and false. With `has_ranges`, each named signal of up
  /// to `widest_integer` bits should reach its least and greatest value too. A netlist shows neither range nor sign, so
  /// both the signed and the unsigned extremes are targets.
  void find_targets(bool has_ranges) {
    std::vector<char> in_cone(harness_.design.gates.size());
    for (const Bit bit : harness_.cone) in_cone[bit] = 1;
    std::set<std::pair<std::size_t, BitWord>> words;
    for (const Net& net : harness_.design.nets) {
      BitWord bits = net.bits;
      std::erase_if(bits, [&](Bit bit) { return bit < 2 || in_cone[bit] == 0; });
      if (net.in_source && !bits.empty() &&
          net.bits.size() <= (has_ranges && !net.name.empty() ? widest_integer : widest_condition))
        words.emplace(bits.size(), bits);
    }
    // So is the condition for an undefined value. A simulator's x can spread where every real value does no harm.
    for (const Bit bit : harness_.cone) {
      const Gate& gate = harness_.design.gates[bit];
      if (gate.kind == Gate::choose && harness_.design.hazards.contains(gate.a))
        words.emplace(1, BitWord{gate.control});
    }
    for (const auto& [width, bits] : words) {
      const Key all = greatest_key(static_cast<int>(width));
      for (const Key flipped : std::set<Key>{0, all, all / 2, all / 2 + 1}) targets_.push_back({bits, flipped});
    }
  }

  /// Appends a step, after making it obey the promised order and the ranges. Simulates the step and updates the
  /// targets.
  void add(Step step) {
    step.resize(harness_.ports.size());
    for (const auto [low, high] : harness_.sorter)
      std::tie(step[low], step[high]) = std::minmax({step[low], step[high]});
    for (std::size_t i = 0; i < step.size(); ++i) {
      const InputValue& port = harness_.ports[i];
      step[i] = std::clamp(step[i], port.least, port.most);
      const bool resets = steps_.empty() && harness_.reset == i;
      gates_.set(port.bits, 0, resets ? 1 : step[i] ^ harness_.sign_of(i));
    }
    gates_.settle();
    for (Target& target : std::ssize(steps_) > harness_.warm_up ? std::span(targets_) : std::span<Target>())
      target.best = std::max(target.best.value_or(0), gates_.get(target.bits, 0) ^ target.flipped);
    gates_.clock();
    steps_.push_back(std::move(step));
  }

  void draw(int rank) {
    const int bits = static_cast<int>(harness_.ports[0].bits.size());
    const Key most = greatest_key(bits);
    for (const Key key : {Key{0}, Key{0}, most, most / 2, most / 2 + 1}) {
      for (int i = 0; i <= harness_.warm_up; ++i) add(Step(harness_.values, key));
    }
    const std::size_t columns = (harness_.results[0].window.size() + harness_.values - 1) / harness_.values;
    std::vector<Key> window(columns * harness_.values);
    const std::int64_t count = std::clamp(gate_steps / std::ssize(harness_.cone), least_steps, most_steps);
    for (std::int64_t i = 0; i < count; ++i) {
      if (i % columns == 0) draw_case(window, bits, rank, random_);
      const auto column = std::span(window).subspan(i % columns * harness_.values, harness_.values);
      Step step(column.begin(), column.end());
      while (step.size() < harness_.ports.size())
        step.push_back(random_.next() & greatest_key(1 + random_.below(bits)));
      // A signal that is missing from a sensitivity list shows only if it changes alone.
      if (3 * i >= 2 * count) {
        const std::size_t changed = i % harness_.values;
        const Key key = step[changed];
        step = steps_.back();
        step[changed] = key;
      }
      add(std::move(step));
    }
  }

  /// For each target short of its maximum, asks the solver for inputs that beat `best`, and then raises the value
  /// greedily from the highest bit down. Appends the steps that were found.
  void aim() {
    const Levels known = unknown_levels(harness_.design, harness_.ties);
    Frames frames(harness_.design, known);
    const int now = harness_.warm_up;
    Literal in_range = true;
    for (std::size_t i = 0; i < harness_.ports.size() * (now + 1); ++i) {
      const auto [clock, index] = std::div(static_cast<int>(i), static_cast<int>(harness_.ports.size()));
      const InputValue& port = harness_.ports[index];
      const LogicWord key = as_key(frames.at(port.bits, clock), harness_.sign_of(index) != 0);
      in_range = in_range & at_least(key, word_of(port.least, key.size()));
      in_range = in_range & at_least(word_of(port.most, key.size()), key);
    }

    Deadline limit(params_);
    int queries = 0;
    Answer found;
    const auto can = [&](Literal goal) {
      if (goal == false || ++queries > most_queries) return false;
      Answer answer = can_be_true(frames.logic, goal & in_range, limit);
      if (answer.kind == Answer::undecided) queries += queries_lost_by_giving_up;
      if (answer.kind != Answer::possible) return false;
      found = std::move(answer);
      return true;
    };
    for (const Target& target : targets_) {
      if (target.best == greatest_key(static_cast<int>(target.bits.size())) || queries > most_queries) continue;
      limit.conflicts = target.bits.size() == 1 ? conflicts_for_a_condition : conflicts_for_a_word;
      LogicWord word = frames.at(target.bits, now);
      for (std::size_t i = 0; i < word.size(); ++i) word[i] = word[i] ^ (((target.flipped >> i) & 1) != 0);
      Literal goal = ~at_least(word_of(target.best.value_or(0), word.size()), word);
      if (!can(goal)) continue;
      for (auto bit = word.rbegin(); word.size() > 1 && bit != word.rend(); ++bit) {
        if (can(goal & *bit)) goal = goal & *bit;
      }
      for (int clock = 0; clock <= now; ++clock) add(step_in(found, frames, clock));
    }
  }

  /// Returns the inputs of one clock from the solver's answer. Bits that the answer leaves open are random.
  Step step_in(const Answer& answer, Frames& frames, int clock) {
    Step step;
    for (const InputValue& port : harness_.ports) {
      Key key = harness_.sign_of(step.size());
      for (int place = 0; const Literal bit : frames.at(port.bits, clock))
        key ^= Key{answer.values.contains(bit.node()) ? answer.values.at(bit.node()) : random_.coin()} << place++;
      step.push_back(key);
    }
    return step;
  }

  const Harness& harness_;
  const CheckParams& params_;
  Random random_;
  Simulator gates_;
  std::vector<Target> targets_;  ///< The narrowest first.
  std::vector<Step> steps_;
};

}  // namespace

std::vector<Step> stimuli_for(const Harness& harness, int rank, bool has_ranges, const CheckParams& params) {
  return Stimuli(harness, params).run(rank, has_ranges);
}

}  // namespace axmed::check
