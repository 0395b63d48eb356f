/// Keeps each benchmark's time, so that goals can be stated as ratios within one run. To miss one is a regression,
/// unless it has a bar: that is for a goal that is not reached on every run, and marks what has been.
#pragma once

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace axmed::bench {

/// Starts the benchmark library, so that the repetitions take turns and other load falls on all of them.
inline void initialize_in_turns(int argc, char** argv) {
  static std::string in_turns = "--benchmark_enable_random_interleaving=true";
  std::vector<char*> words(argv, argv + argc++);
  words.push_back(in_turns.data());
  benchmark::Initialize(&argc, words.data());
}

class Ratios : public benchmark::ConsoleReporter {
 public:
  Ratios() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration || run.error_occurred) continue;
      const double each = run.real_accumulated_time / static_cast<double>(run.iterations);
      double& best = seconds_.try_emplace(run.run_name.function_name, each).first->second;
      best = std::min(best, each);
    }
    ConsoleReporter::ReportRuns(runs);
  }

  /// NaN for one that did not run.
  [[nodiscard]] double seconds(const std::string& name) const {
    return seconds_.contains(name) ? seconds_.at(name) : NAN;
  }
  [[nodiscard]] double speedup(const std::string& name, const std::string& baseline) const {
    return seconds(baseline) / seconds(name);
  }

  void at_least(const std::string& what, double value, double target, std::optional<double> bar = {}) {
    report(what, value, "at least", target, value >= target, value >= bar.value_or(target));
  }
  void at_most(const std::string& what, double value, double target, std::optional<double> bar = {}) {
    report(what, value, "at most", target, value <= target, value <= bar.value_or(target));
  }
  [[nodiscard]] int exit_status() const { return missed_ ? 1 : 0; }

 private:
  void report(const std::string& what, double value, const char* side, double target, bool met, bool held) {
    if (std::isnan(value)) return fmt::print("{:66} skipped\n", what);
    fmt::print("{:66} {:10.4g}  ({} {}){}\n", what, value, side, target,
               met    ? ""
               : held ? "  SHORT OF ITS GOAL"
                      : "  REGRESSED");
    missed_ = missed_ || !held;
  }

  std::map<std::string, double> seconds_;
  bool missed_ = false;
};

}  // namespace axmed::bench
