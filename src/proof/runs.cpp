/// Searches for a counterexample by simulating one of our circuits from power-up. Short runs come first: they hold
/// their last values, and so are easy to replay. Long runs with stalls follow.
#include <algorithm>

#include "circuits/centres.hpp"
#include "gates/simulator.hpp"
#include "network/threshold.hpp"
#include "proof/frames.hpp"
#include "proof/promised.hpp"

namespace axmed::check {
namespace {

constexpr std::int64_t work_for_runs = 100'000'000;  ///< In gate evaluations, within a least and a most number of runs.
constexpr std::int64_t least_runs = 8;
constexpr std::int64_t most_runs = 200;

/// One simulation from power-up, with different inputs in each of the simulator's lanes.
class Run {
 public:
  Run(const Promised& circuit, const RankDistribution* quality, Random& random)
      : circuit_(circuit),
        spec_(circuit.promise.spec),
        quality_(quality),
        random_(random),
        bits_(static_cast<int>(circuit.outputs[0].bits.size())),
        sign_(spec_.is_signed ? Key{1} << (bits_ - 1) : 0),
        ports_(circuit.harness().ports),
        simulator_(circuit.design, circuit.cone, random) {
    for (const auto& [bit, value] : circuit.ties) simulator_.set(bit, value);
  }

  bool finds_fault(bool is_long, CheckResult& result) {
    const int span = circuit_.depth() - circuit_.promise.latency + 1;
    const int first = 1 + circuit_.depth() * (circuit_.promise.in_core ? 3 : 1);
    const int drawn = is_long || circuit_.promise.in_core ? first + 3 * span + 4 : span;
    draw(drawn, span);
    if (circuit_.bit("rst") != 0) apply(1, true, true);
    for (int clock = 1; clock <= std::max(first, drawn); ++clock) {
      while (is_long && circuit_.bit("ce") != 0 && random_.below(4) == 0) apply(1 + random_.below(drawn), false, false);
      if (apply(clock, true, false, clock >= first ? &result : nullptr)) return true;
    }
    return false;
  }

 private:
  using Keys = std::vector<Key>;  ///< The values of a clock, and then a threshold.

  /// Returns a lane's inputs for an enabled clock, counted from 1. After the drawn clocks, the last inputs are held.
  [[nodiscard]] const Keys& keys_at(int lane, int clock) const {
    return drawn_[lane][std::min<std::size_t>(clock, drawn_[lane].size()) - 1];
  }

  /// Draws the inputs of every lane. With `quality_`, lanes 0 and 1 end with the network's two worst-case witnesses,
  /// reduced to the least and the greatest key by a split at the target rank.
  void draw(int clocks, int span) {
    const std::size_t values = circuit_.values.size();
    Keys window(span * values);
    for (std::vector<Keys>& lane : drawn_) {
      for (int clock = 0; clock < clocks; ++clock) {
        if (clock % span == 0) draw_case(window, bits_, circuit_.promise.network.rank(), random_);
        const auto column = std::span(window).subspan(clock % span * values, values);
        lane.emplace_back(column.begin(), column.end())
            .push_back(random_.next() & greatest_key(1 + random_.below(bits_)));
      }
    }
    for (int lane = 0; quality_ != nullptr && lane < 2; ++lane) {
      const std::vector<int>& witness = lane == 0 ? quality_->witness_left : quality_->witness_right;
      for (int i = 0; i < std::ssize(witness); ++i) {
        const auto [value, clock] = circuit_.source(0, circuit_.footprint.column_of(i), circuit_.footprint.row_of(i),
                                                    circuit_.depth() + clocks - span);
        drawn_[lane][clock][value] = witness[i] + 1 - lane >= quality_->rank ? greatest_key(bits_) : 0;
      }
    }
  }

  /// Returns the output that the promise requires for the window `inputs`, with reduced precision and threshold
  /// applied. `lane` is the simulator's lane, and `output` is the index of the circuit's output.
  [[nodiscard]] Key promised(const Keys& inputs, int lane, int output, int clock) const {
    const Precision precision = spec_.style.precision;
    const int ignored = precision.ignored(bits_);
    Key key = evaluate_by(circuit_.promise.network, inputs, [&](Key value) { return value >> ignored; });
    if (precision.keep_bits > 0 && ignored > 0) key = (key >> ignored << ignored) | Key{1} << (ignored - 1);
    if (!spec_.switching) return key;
    const auto [value, when] = circuit_.centre(output, clock);
    const Key centre = keys_at(lane, when)[value];
    const Key limit = spec_.switching.from_port
                          ? keys_at(lane, clock - std::min(threshold_lag(spec_), circuit_.promise.latency)).back()
                          : spec_.switching.whole_threshold();
    const bool allowed = may_replace(spec_.switching.replacement, key, centre, greatest_key(bits_));
    return allowed && std::max(key, centre) - std::min(key, centre) > limit ? key : centre;
  }

  /// Simulates one clock. If `result` is not null, checks the outputs, and returns true after recording a wrong one.
  bool apply(int clock, bool enable, bool reset, CheckResult* result = nullptr) {
    for (int lane = 0; lane < Simulator::lanes; ++lane) {
      Keys& bits = applied_[lane].emplace_back(keys_at(lane, clock));
      for (std::size_t i = 0; i < circuit_.values.size(); ++i) bits[i] ^= sign_;
      if (circuit_.threshold.empty()) bits.pop_back();
      while (bits.size() < ports_.size()) bits.push_back((ports_[bits.size()].name == "ce" ? enable : reset) ? 1 : 0);
      for (std::size_t i = 0; i < ports_.size(); ++i) simulator_.set(ports_[i].bits, lane, bits[i]);
    }
    simulator_.settle();
    for (int k = 0; result != nullptr && k < Simulator::lanes * spec_.pixels; ++k, ++result->tried) {
      const auto [output, lane] = std::div(k, Simulator::lanes);
      Keys inputs;
      for (int i = 0; i < circuit_.footprint.size(); ++i) {
        const auto [value, when] =
            circuit_.source(output, circuit_.footprint.column_of(i), circuit_.footprint.row_of(i), clock);
        inputs.push_back(keys_at(lane, when)[value]);
      }
      const Key expected =
          quality_ != nullptr ? key_of_rank(inputs, quality_->rank) : promised(inputs, lane, output, clock);
      if ((simulator_.get(circuit_.outputs[output].bits, lane) ^ sign_) == expected) continue;
      blame(inputs, expected, applied_[lane], circuit_.outputs[output].bits, *result);
      return true;
    }
    simulator_.clock();
    return false;
  }

  [[nodiscard]] Number number(Key key) const {
    return spec_.is_signed ? Number(static_cast<std::int64_t>(key - sign_)) : Number(key);
  }

  /// Records the counterexample and its replay. The steps are simulated again with every register unknown at first, and
  /// the wrong output is reported only if it follows from the steps alone.
  void blame(const Keys& inputs, Key expected, std::vector<Keys> steps, const BitWord& output,
             CheckResult& result) const {
    Levels now;
    for (const Keys& step : steps) {
      Levels levels = unknown_levels(circuit_.design, circuit_.ties);
      for (std::size_t i = 0; i < ports_.size(); ++i) {
        for (int place = 0; const Bit bit : ports_[i].bits) levels[bit] = ((step[i] >> place++) & 1) != 0 ? high : low;
      }
      now = settled(circuit_.design, circuit_.cone, std::move(levels), now);
    }
    Counterexample& example = result.counterexample.emplace(Counterexample{.expected = number(expected)});
    for (const Key key : inputs) example.input.push_back(number(key));
    Key key = sign_;
    for (int place = 0; const Bit bit : output) key ^= Key{now[bit] == high} << place++;
    if (std::ranges::none_of(output, [&](Bit bit) { return now[bit] == unknown_level; })) example.output = number(key);

    Replay& replay = result.replay.emplace();
    for (; replay.wait < circuit_.promise.latency && steps.size() > 1 && steps.back() == steps[steps.size() - 2];
         ++replay.wait)
      steps.pop_back();
    for (const InputValue& port : ports_) replay.names.push_back(port.name);
    for (const Keys& step : steps) {
      std::vector<Number>& numbers = replay.steps.emplace_back();
      for (std::size_t i = 0; i < step.size(); ++i)
        numbers.push_back(i < circuit_.values.size() ? number(step[i] ^ sign_) : Number(step[i]));
    }
  }

  const Promised& circuit_;
  const SelectionSpec& spec_;
  const RankDistribution* quality_;
  Random& random_;
  int bits_;
  Key sign_;
  std::vector<InputValue> ports_;
  Simulator simulator_;
  std::array<std::vector<Keys>, Simulator::lanes> drawn_;    ///< For each enabled clock.
  std::array<std::vector<Keys>, Simulator::lanes> applied_;  ///< The bits of each port, on every clock.
};

}  // namespace

void find_counterexample(const Promised& circuit, const RankDistribution* quality, const CheckParams& params,
                         CheckResult& result) {
  if (circuit.outputs[0].bits.size() > 8 * sizeof(Key)) return;
  Random random(params.seed);
  const std::int64_t runs =
      std::clamp(work_for_runs / (std::ssize(circuit.cone) * 2 * (circuit.depth() + 1)), least_runs, most_runs);
  for (std::int64_t run = 0; run < runs; ++run) {
    if (params.interrupt != nullptr && params.interrupt->load()) throw Cancelled("interrupted");
    if (Run(circuit, quality, random).finds_fault(2 * run >= runs, result)) return;
  }
}

}  // namespace axmed::check
