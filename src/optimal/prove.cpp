/// Closes the gap between the best network known and the best lower bound. The bound is raised in steps, so that a
/// search that runs out of time has still proved something. Each step ends with a better network, or with a
/// certificate, and a bound counts only once the checker has accepted its certificate.
#include "optimal/prove.hpp"

#include <fmt/format.h>

#include <cmath>

#include "certificate/checker.hpp"
#include "network/pair_list.hpp"
#include "optimal/solver.hpp"
#include "search/goal.hpp"
#include "search/meter.hpp"
#include "support/ensure.hpp"
#include "support/files.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

class Proof {
 public:
  Proof(const Goal& goal, const SearchParams& search, const OptimalParams& params, Design& best)
      : goal_(normalized(goal)),
        params_(params),
        meter_(search),
        best_(best),
        scale_(optimal::q_scale(best.network.inputs())),
        solver_(params.fan_out, threads_or_cores(search.threads), [this](std::size_t memory) { keep_limits(memory); }),
        bound_{.inputs = best.network.inputs(), .rank = best.network.rank(), .fan_out = params.fan_out} {
    bound_.q = Fraction{0, scale_};
    certificate_ = solver_.certificate(bound_);
  }

  /// Runs the proof to its end, and returns why it stopped.
  StopReason run() {
    try {
      minimizes_q(goal_) ? minimise_q() : minimise_comparators();
      return StopReason::optimal;
    } catch (const Cancelled&) {
      return meter_.interrupted() ? StopReason::interrupted : StopReason::budget;
    } catch (const LimitError&) {
      return StopReason::memory;
    }
  }

  [[nodiscard]] bool reached() const { return merit_of(goal_, best_).shortfall == 0; }
  [[nodiscard]] const LowerBound& bound() const { return bound_; }
  [[nodiscard]] const std::string& certificate() const { return certificate_; }
  [[nodiscard]] SearchStats stats() const { return {solver_.problems(), meter_.stats().seconds}; }

 private:
  /// Returns the most comparators that the goal allows.
  [[nodiscard]] int most_comparators() const {
    return static_cast<int>(std::min<double>(goal_.max_cost.value_or(INFINITY), optimal::most_comparators));
  }

  /// Returns the claim that no network of this many comparators keeps the goal's limit on distance.
  [[nodiscard]] LowerBound claim_for(int comparators) const {
    LowerBound claim = bound_;
    claim.comparators = comparators;
    claim.q.reset();
    if (goal_.max_distance) claim.distance = std::min(*goal_.max_distance, claim.inputs);
    return claim;
  }

  void minimise_q() {
    LowerBound claim = claim_for(most_comparators());
    if (!reached() && decide(claim)) return;
    // The time grows steeply with the bound. So the steps ..., Q/4, Q/2 take little time beside the last step, Q.
    for (std::int64_t proved = 0; proved < scaled_q(best_);) {
      claim.q = Fraction{scaled_q(best_), scale_};
      while (claim.q->numerator / 2 > proved) claim.q->numerator /= 2;
      if (decide(claim)) proved = claim.q->numerator;
    }
    // An exact network may leave comparators to spare, and is not called optimal until it has none.
    if (!best_.quality.exact()) return;
    goal_.max_distance = 0;
    minimise_comparators();
  }

  void minimise_comparators() {
    // No network's Q is as high as the square of its inputs. The limit may be a rounded fraction, so the bound on Q
    // starts generously, and is lowered if a network within it turns out to break the limit.
    const double q = std::min<double>(goal_.max_q.value_or(0), bound_.inputs * bound_.inputs);
    Fraction too_high{static_cast<std::int64_t>(q * scale_ + 1e-6) + 1, scale_};
    for (int count = 0; count <= most_comparators() && !(reached() && count >= best_.cost.cas);) {
      LowerBound claim = claim_for(count);
      if (goal_.max_q) claim.q = too_high;
      decide(claim) ? void(++count) : void(--too_high.numerator);
    }
  }

  [[nodiscard]] std::int64_t scaled_q(const Design& design) const { return std::llround(design.quality.q * scale_); }

  /// Returns whether the claim holds, and then makes it the bound. Otherwise its counterexample may become the best
  /// network.
  bool decide(const LowerBound& claim) {
    step_ = "Searching: " + statement(claim);
    if (const std::optional<Network> net = solver_.refute(claim)) {
      const Design found{*net, analyze(*net), goal_.cost_of(*net)};
      ensure(found.cost.cas <= claim.comparators && found.quality.distance() <= claim.distance.value_or(max_inputs) &&
                 (!claim.q || scaled_q(found) < claim.q->numerator),
             "the analysis confirms a network from the exhaustive search");
      if (is_better(goal_, found, best_)) best_ = found;
      return false;
    }
    step_ = "Checking: " + statement(claim);
    std::string text = solver_.certificate(claim);
    try {
      const auto on_step = [&](std::size_t memory) { keep_limits(solver_.memory() + text.size() + memory); };
      const LowerBound checked = check_certificate(text, "the certificate", on_step);
      ensure(checked == claim, "the certificate is for the claim");
    } catch (const InputError& error) {
      throw std::logic_error(error.what());
    }
    std::tie(bound_, certificate_) = std::pair{claim, std::move(text)};
    return true;
  }

  /// Ends the proof if the time or the memory has run out, and reports the progress now and then.
  void keep_limits(std::size_t memory) {
    if (memory + certificate_.size() > params_.memory_bytes) throw LimitError("the memory has run out");
    // Reading the clock costs a tenth as much as a small subproblem.
    constexpr unsigned calls_between_looks = 16;
    if (static thread_local unsigned calls = 0; ++calls % calls_between_looks != 0) return;
    if (meter_.must_stop()) throw Cancelled("the search was stopped");
    const double now = meter_.stats().seconds;
    if (double due = next_report_; now < due || !next_report_.compare_exchange_strong(due, now + 0.25)) return;
    if (params_.on_progress)
      params_.on_progress(fmt::format("{:.0f} s, {} MiB. {}", now, (memory + certificate_.size()) >> 20, step_));
  }

  Goal goal_;
  const OptimalParams& params_;
  Meter meter_;
  Design& best_;
  int scale_;
  optimal::Solver solver_;
  LowerBound bound_;
  std::string certificate_;  ///< The certificate of `bound_`.
  std::string step_;
  std::atomic<double> next_report_ = 0;
};

}  // namespace

void check_provable(const Network& start, const Goal& goal, const OptimalParams& params) {
  refuse_if(start.sliding() != nullptr, "`optimal` is for ordinary networks, so give `inputs` in place of a window");
  // With 16 inputs, a single step takes seconds, so the search could not keep to a time limit.
  constexpr int most_inputs = 15;
  refuse_if(start.inputs() > most_inputs,
            fmt::format("`optimal` takes at most {} inputs, and above 11 it seldom finishes", most_inputs));
  refuse_if(goal.model != CostModel::cas, "`optimal` counts comparators, so its `cost` must be cas");
  refuse_if(goal.max_latency.has_value(), "`optimal` cannot keep a `max_latency`");
  refuse_if(!params.fan_out && first_fan_out(start.pruned()),
            "the network of `from` has fan-out, so `optimal` needs `fan_out` to start from it");
  if (!params.certificate.empty()) check_writable(params.certificate);
}

OptimalResult prove_optimal(const Goal& goal, const SearchParams& search, const OptimalParams& params,
                            SearchResult& result) {
  ensure(params.fan_out || !first_fan_out(result.best.network), "the start is among the networks that are searched");
  Proof proof(goal, search, params, result.best);
  const StopReason stop = proof.run();
  result.reached = proof.reached();
  result.stop = stop == StopReason::optimal && !result.reached ? StopReason::impossible : stop;
  result.stats.evaluations += proof.stats().evaluations;
  result.stats.seconds += proof.stats().seconds;
  if (!params.certificate.empty()) write_file(params.certificate, proof.certificate());
  return {result.stop == StopReason::optimal, proof.bound()};
}

LowerBound verify_certificate(const std::filesystem::path& path, const std::atomic<bool>* interrupt) {
  return check_certificate(read_file(path, SIZE_MAX), path.string(), [&](std::size_t /*memory*/) {
    if (interrupt != nullptr && *interrupt) throw Cancelled("interrupted");
  });
}

}  // namespace axmed
