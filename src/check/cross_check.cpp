/// Runs the same steps through the source, in a testbench, and through the gates, in our simulator, and reports the
/// first step at which the outputs differ. A step holds the inputs of one clock cycle.
#include "check/cross_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <sstream>

#include "check/bench.hpp"
#include "gates/simulator.hpp"
#include "support/source.hpp"

namespace axmed::check {
namespace {

/// A disagreement between the source and the gates.
struct Parting {
  std::vector<Step> steps;  ///< From the start, up to the one with different outputs.
  const Harness::Result* result = nullptr;
  Key from_gates = 0;       ///< The gates' output as a bit pattern, not as a key.
  std::string from_source;  ///< The bits that the simulator printed, or empty if it had stopped.
  std::string last_words;   ///< The error with which the simulator stopped.
};

class CrossCheck {
 public:
  CrossCheck(const Workspace& work, const Harness& harness, CheckResult& result)
      : work_(work),
        harness_(harness),
        result_(result),
        wiring_{harness.design, harness.output},
        idle_(harness.design.gates.size(), '0') {
    for (const Bit bit : harness.cone) {
      const Gate& gate = harness.design.gates[bit];
      if (gate.kind != Gate::flip_flop) continue;
      wiring_.clock = gate.control;
      idle_[gate.control] = gate.active_low ? '1' : '0';
    }
    // An integer that the output does not depend on must still be within its range.
    for (const Port& port : harness.design.ports) {
      for (std::size_t i = 0; port.is_input && port.range && i < port.bits.size(); ++i)
        idle_[port.bits[i]] = digit(port.range->first, i % (port.bits.size() / port.elements.size()));
    }
    for (const auto& [bit, value] : harness.ties) idle_[bit] = value ? '1' : '0';
  }

  void run() {
    if (result_.proved && !work_.unguarded.empty()) withdraw_proof();
    if (harness_.results[0].bits.size() > widest) return not_simulated("its values are wider than 64 bits");
    std::future<Bench> compiled = std::async(std::launch::async, [&] {
      return work_.is_vhdl ? vhdl_bench(work_, wiring_) : verilog_bench(work_, wiring_, false);
    });
    // The verdict on a refuted design rests only on the counterexample, so only the counterexample is simulated.
    const bool is_refuted = result_.counterexample && !result_.proved;
    const std::vector<Step> steps =
        is_refuted ? replayed_steps() : stimuli_for(harness_, result_.rank, work_.is_vhdl, work_.params);
    const std::size_t first = is_refuted ? steps.size() - 1 : harness_.warm_up;

    bench_ = compiled.get();
    std::optional<Parting> parting = compare(steps, first);
    if (parting && std::ranges::any_of(harness_.design.ports, &Port::is_inner)) {
      bench_ = verilog_bench(work_, wiring_, true);
      parting = compare(steps, first);
    }
    if (!bench_.obstacle.empty()) return not_simulated(bench_.obstacle);
    result_.simulator = work_.is_vhdl ? "GHDL" : "Icarus Verilog";
    if (!parting) return;
    if (!is_refuted) parting = shortened(*parting);
    report(*parting, is_refuted ? *result_.counterexample : example_in(*parting));
  }

 private:
  static char digit(Key bits, std::size_t place) { return ((bits >> place) & 1) != 0 ? '1' : '0'; }

  [[nodiscard]] Number number(std::size_t port, Key key) const {
    const Key sign = harness_.sign_of(port);
    return sign != 0 ? Number(static_cast<std::int64_t>(key - sign)) : Number(key);
  }

  /// Returns the counterexample's steps, without the reset step that compare() adds. If the design has no reset, the
  /// first step is repeated beforehand, so that a simulator's registers lose their initial x.
  [[nodiscard]] std::vector<Step> replayed_steps() const {
    std::vector<Step> steps;
    for (const std::vector<Number>& numbers : result_.replay->steps) {
      Step& step = steps.emplace_back();
      for (const Number& each : numbers)
        step.push_back(std::visit([](auto value) { return static_cast<Key>(value); }, each) +
                       harness_.sign_of(step.size()));
    }
    if (harness_.reset) steps.erase(steps.begin());
    steps.insert(steps.end(), result_.replay->wait, Step(steps.back()));
    steps.insert(steps.begin(), harness_.reset ? 0 : harness_.warm_up, Step(steps.front()));
    return steps;
  }

  /// Runs the source, and returns the lines that the bench printed.
  std::vector<std::string> simulate(const std::vector<Step>& steps, Outcome& outcome) {
    std::string lines;
    for (const Step& step : steps) {
      std::string levels = idle_;
      for (std::size_t i = 0; i < step.size(); ++i) {
        for (std::size_t place = 0; const Bit bit : harness_.ports[i].bits)
          levels[bit] = digit(step[i] ^ harness_.sign_of(i), place++);
      }
      for (const Port& port : harness_.design.ports) {
        for (auto bit = port.bits.rbegin(); port.is_input && bit != port.bits.rend(); ++bit) lines += levels[*bit];
      }
      lines += '\n';
    }
    work_.scratch.put("steps", lines);
    outcome = run_simulator(work_, bench_.tool, bench_.arguments);
    if (outcome.given_up) bench_.obstacle = "the simulator did not finish in time; raise `time`";
    std::vector<std::string> outputs;
    std::istringstream printed(outcome.output);
    for (std::string line; std::getline(printed, line);) {
      if (line.starts_with(bench_mark)) outputs.push_back(line.substr(bench_mark.size()));
    }
    return outputs;
  }

  /// Runs the source and the gates from the start, and compares their outputs from the step `first` on.
  std::optional<Parting> compare(std::vector<Step> steps, std::size_t first) {
    if (!bench_.obstacle.empty()) return std::nullopt;
    if (harness_.reset) {
      steps.insert(steps.begin(), Step(steps.front()))->at(*harness_.reset) = 1;
      ++first;
    }
    Outcome outcome;
    const std::vector<std::string> outputs = simulate(steps, outcome);
    Random random(work_.params.seed);
    Simulator gates(harness_.design, harness_.cone, random);
    for (const auto& [bit, value] : harness_.ties) gates.set(bit, value);
    const BitWord& all = harness_.output.bits;
    for (std::size_t now = 0; now < steps.size(); gates.clock(), ++now) {
      for (std::size_t i = 0; i < steps[now].size(); ++i)
        gates.set(harness_.ports[i].bits, 0, steps[now][i] ^ harness_.sign_of(i));
      gates.settle();
      for (const Harness::Result& each : now < first ? std::span<const Harness::Result>() : harness_.results) {
        Parting seen{.result = &each, .from_gates = gates.get(each.bits, 0)};
        const std::size_t above =
            all.end() - std::search(all.begin(), all.end(), each.bits.begin(), each.bits.end()) - each.bits.size();
        if (now < outputs.size() && outputs[now].size() == all.size())
          seen.from_source = outputs[now].substr(above, each.bits.size());
        if (seen.from_source == fmt::format("{:0{}b}", seen.from_gates, each.bits.size())) continue;
        seen.steps.assign(steps.begin(), steps.begin() + static_cast<std::ptrdiff_t>(now) + 1);
        seen.last_words = first_error(work_, outcome);
        return seen;
      }
    }
    return std::nullopt;
  }

  /// Looks for a disagreement in only the last steps of `whole`, doubling their number until one shows. Returns `whole`
  /// if no shorter run shows a disagreement.
  Parting shortened(const Parting& whole) {
    for (std::size_t count = harness_.warm_up + 1; count + 1 < whole.steps.size(); count *= 2) {
      const std::span last = std::span(whole.steps).last(count);
      if (std::optional<Parting> found = compare({last.begin(), last.end()}, harness_.warm_up)) return *found;
    }
    return whole;
  }

  /// Returns the window that the disagreeing output was computed from, with the expected result.
  [[nodiscard]] Counterexample example_in(const Parting& parting) const {
    std::vector<Key> window;
    Counterexample example;
    for (const auto [port, age] : parting.result->window) {
      window.push_back(parting.steps[parting.steps.size() - 1 - age][port]);
      example.input.push_back(number(0, window.back()));
    }
    example.expected = number(0, key_of_rank(window, result_.rank));
    return example;
  }

  void report(const Parting& parting, Counterexample example) {
    const Key sign = harness_.sign_of(0);
    const std::string& bits = parting.from_source;
    example.output.reset();
    if (!bits.empty() && bits.find_first_not_of("01") == std::string::npos)
      example.output = number(0, std::stoull(bits, nullptr, 2) ^ sign);

    const auto text = [](const Number& value) {
      return std::visit([](auto each) { return fmt::to_string(each); }, value);
    };
    const Disagreement both{.synthesis = number(0, parting.from_gates ^ sign),
                            .simulation = example.output ? text(*example.output) : bits};
    result_.verdict = fmt::format(
        "{}: simulation and synthesis disagree. On the input below, the gates that {} makes of {} give {}, but in {} "
        "the source {}.",
        example.output && *example.output != example.expected ? "Wrong" : "Not proved",
        work_.is_vhdl ? "GHDL" : "Yosys", harness_.design.top, text(both.synthesis), result_.simulator,
        bits.empty() ? "stops: " + parting.last_words : "gives " + both.simulation);

    Replay replay;
    for (const InputValue& port : harness_.ports) replay.names.push_back(port.name);
    for (const Step& step : parting.steps) {
      std::vector<Number>& numbers = replay.steps.emplace_back();
      for (const Key key : step) numbers.push_back(number(numbers.size(), key));
    }
    // If the source is right, the gates are what is wrong.
    if (example.output == example.expected) example.output = both.synthesis;
    result_.counterexample = std::move(example);
    result_.replay = std::move(replay);
    result_.disagreement = both;
    forget_proof();
  }

  /// Withdraws a proof that was made without the guards, because a rare fault could then pass both the proof and the
  /// simulation.
  void withdraw_proof() {
    result_.verdict =
        fmt::format("{}; not proved. {}",
                    result_.counterexample ? "Not exact" : fmt::format("No error found in {} inputs", result_.tried),
                    work_.unguarded);
    forget_proof();
  }

  void forget_proof() {
    result_.proved = false;
    result_.network.reset();
    result_.quality.reset();
    result_.max_error.reset();
  }

  void not_simulated(const std::string& obstacle) {
    result_.synthesis_only = true;
    if (!result_.proved) return;
    result_.verdict.insert(result_.verdict.find('.'), ", but only as the synthesis tool reads the source");
    result_.verdict += fmt::format(" The source itself was not simulated, because {}.", obstacle);
  }

  const Workspace& work_;
  const Harness& harness_;
  CheckResult& result_;
  Wiring wiring_;
  std::string idle_;  ///< For each bit, the level at which it is held if the steps do not set it.
  Bench bench_;
};

}  // namespace

std::string first_error(const Workspace& work, const Outcome& outcome) {
  std::istringstream lines(outcome.output);
  std::string error;
  for (std::string line; std::getline(lines, line) && lower_case(error).find("error") == std::string::npos;) {
    if (!line.empty() && !line.starts_with(bench_mark) && line.find("warning") == std::string::npos &&
        (error.empty() || lower_case(line).find("error") != std::string::npos))
      error = line;
  }
  if (error.starts_with('/')) error.erase(0, error.find(':') + 1);  // GHDL starts with its own path.
  return error.empty() ? "it " + outcome.ending() : printable(work.in_users_words(error));
}

void cross_check(const Workspace& work, const Harness& harness, CheckResult& result) {
  if (result.counterexample && !result.proved && !result.counterexample->output) return;
  if (work.params.on_progress) work.params.on_progress("Simulating the source");
  CrossCheck(work, harness, result).run();
}

}  // namespace axmed::check
