/// Implements the exhaustive search. All threads search the same first problem. They divide the work by putting off any
/// subproblem that another thread has begun until they have done the other subproblems.
#include "optimal/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "support/ensure.hpp"
#include "support/threads.hpp"

namespace axmed::optimal {
namespace {

/// The outcome of a problem is the charge of some solution, which is 0 or more, or one of these two values.
constexpr int impossible = -1;
constexpr int put_off = -2;

/// Thrown in a thread when another thread has already ended the search.
struct Ended {};

/// Returns the smaller of the charges of the constants 0 and 1.
std::int64_t charge_of_constant(const Problem& problem) {
  std::int64_t zero = 0;
  std::int64_t one = 0;
  for (const Entry& entry : problem.entries) (entry.weight > 0 ? zero : one) += std::abs(entry.weight);
  return std::min(zero, one);
}

}  // namespace

/// One thread's search.
class Solver::Worker {
 public:
  explicit Worker(Solver& solver, const std::atomic<bool>* ended = nullptr) : solver_(solver), ended_(ended) {}

  Simplifier simplifier;

  /// Returns the outcome of a simplified problem, and leaves the problem rearranged.
  int solve(Problem& problem, bool may_put_off = false) {
    if (problem.bound <= 0) return impossible;
    if (const std::int64_t charge = charge_of_constant(problem); charge < problem.bound)
      return static_cast<int>(charge);
    // On one wire, both patterns are now hard. Simplifying has ruled out that they ask for the inverse of the wire.
    if (problem.wires == 1) return 0;
    return solve_canonical(problem, canonicalise(problem).key, may_put_off);
  }

  int solve_canonical(const Problem& problem, std::uint64_t key, bool may_put_off) {
    const auto comparators = static_cast<std::int8_t>(problem.comparators);
    const Known known = solver_.known_.update(
        key, [&](Known& now) { now.busy |= now.impossible_with < comparators && comparators < now.possible_with; });
    if (comparators <= known.impossible_with) return impossible;
    if (comparators >= known.possible_with) return known.charge;
    if (known.busy && may_put_off) return put_off;
    if (ended_ != nullptr && *ended_) throw Ended();
    solver_.problems_.fetch_add(1, std::memory_order_relaxed);

    int outcome = solve_any(problem, drops_of(problem));
    std::optional<Split> split;
    if (outcome == impossible && problem.slack() >= 0) {
      for (int wire = 0; wire < problem.wires && !split; ++wire) split = split_on(problem, wire);
      if (!split) outcome = solve_any(problem, comparisons_of(problem, solver_.fan_out_));
    }
    solver_.known_.update(key, [&](Known& now) {
      now.busy = false;
      if (outcome != impossible && comparators < now.possible_with) {
        now.possible_with = comparators;
        now.charge = outcome;
      } else if (outcome == impossible && comparators > now.impossible_with) {
        now.impossible_with = comparators;
        now.split_wire = static_cast<std::int8_t>(split ? split->wire : -1);
        now.first_bound = split ? split->first_bound : 0;
      }
    });
    return outcome;
  }

  /// Returns a network for a problem that has a solution, by taking at each step the first move that leaves one.
  Network network_for(Problem problem, int rank) {
    const int inputs = problem.wires;
    std::vector<Signal> wires(inputs);
    std::iota(wires.begin(), wires.end(), 0);
    std::vector<Node> nodes;
    while (problem.wires > 1) {
      std::vector<Move> moves = drops_of(problem);
      std::ranges::copy(comparisons_of(problem, solver_.fan_out_), std::back_inserter(moves));
      const auto move = std::ranges::find_if(
          moves, [&](const Move& each) { return solve_after(problem, each, problem.bound) != impossible; });
      ensure(move != moves.end(), "a problem with a solution has a subproblem with one");
      if (move->kind == Move::compare) {
        const Signal minimum = inputs + 2 * static_cast<int>(nodes.size());
        const Node node = nodes.emplace_back(Node{wires[move->wire], wires[move->other]});
        const std::array signals{minimum, minimum + 1, node.a, node.b};
        for (std::size_t i = 0; i < signals.size(); ++i) {
          if ((move->kept >> i & 1) != 0) wires.push_back(signals[i]);
        }
        wires.erase(wires.begin() + move->other);
      }
      wires.erase(wires.begin() + move->wire);
      simplifier.apply(Problem(problem), *move, problem.bound, problem);
    }
    return Network(inputs, std::move(nodes), wires.at(0), rank).pruned();
  }

 private:
  struct Split {
    int wire = 0;
    int first_bound = 0;
  };

  /// Returns the outcome of the subproblem that `move` leaves. A charge includes what the move has made certain.
  int solve_after(const Problem& problem, const Move& move, int bound, bool may_put_off = false) {
    solver_.on_work_(solver_.memory());
    Problem next;
    simplifier.apply(problem, move, bound, next);
    const int outcome = solve(next, may_put_off);
    return outcome < 0 ? outcome : outcome + bound - next.bound;
  }

  int solve_any(const Problem& problem, const std::vector<Move>& moves) {
    std::vector<Move> later;
    for (const Move& move : moves) {
      const int outcome = solve_after(problem, move, problem.bound, true);
      if (outcome == put_off) later.push_back(move);
      if (outcome >= 0) return outcome;
    }
    for (const Move& move : later) {
      if (const int outcome = solve_after(problem, move, problem.bound); outcome >= 0) return outcome;
    }
    return impossible;
  }

  /// Looks for a way to share the bound between the two halves of a wire, such that both halves are impossible. The
  /// first half starts with the whole bound, and its share falls to the charge of each solution that is found for it.
  std::optional<Split> split_on(const Problem& problem, int wire) {
    const auto half = [&](bool value, int bound) {
      return solve_after(problem, {.kind = Move::half, .wire = wire, .value = value}, bound);
    };
    for (int first_bound = problem.bound;;) {
      const int charge = half(false, first_bound);
      if (charge == impossible) return Split{wire, first_bound};
      if (half(true, problem.bound - charge) != impossible) return std::nullopt;
      first_bound = charge;
    }
  }

  Solver& solver_;
  const std::atomic<bool>* ended_;
};

/// Writes a certificate by walking again through the problems that the proof needs, whose outcomes are all known.
class Solver::Writer {
 public:
  explicit Writer(Solver& solver) : solver_(solver), worker_(solver) {}

  std::string certificate(const LowerBound& claim) && {
    text_ = fmt::format("axmed-certificate 1\ninputs {} rank {} fan-out {} comparators {} distance {} q {}\n",
                        claim.inputs, claim.rank, claim.fan_out ? "yes" : "no", claim.comparators,
                        claim.distance ? fmt::to_string(*claim.distance) : "any",
                        claim.q ? fmt::format("{}/{}", claim.q->numerator, claim.q->denominator) : "any");
    write_step(worker_.simplifier.first_problem(claim));
    return std::move(text_);
  }

 private:
  struct Lemma {
    std::uint32_t number = 0;
    int comparators = -1;
  };

  void write_step(Problem problem) {
    if (problem.bound <= 0) return;
    // While the text grows, it exists twice.
    solver_.on_work_(solver_.memory() + lemmas_.bytes() + 2 * text_.size());
    const Arrangement arrangement = canonicalise(problem);
    text_ += arrangement.inverted ? '-' : '+';
    for (int wire = 0; wire < problem.wires; ++wire) text_ += "0123456789abcdef"[arrangement.places[wire]];
    const auto line = std::back_inserter(text_);
    if (const Lemma earlier = lemmas_.get(arrangement.key); earlier.comparators >= problem.comparators) {
      fmt::format_to(line, " = {}\n", earlier.number);
      return;
    }
    ensure(worker_.solve_canonical(problem, arrangement.key, false) == impossible, "a step's problem is impossible");
    const Known known = solver_.known_.get(arrangement.key);
    problem.comparators = static_cast<std::uint8_t>(known.impossible_with);
    lemmas_.update(arrangement.key, [&](Lemma& lemma) { lemma = {count_++, problem.comparators}; });
    const int wire = known.split_wire < 0 ? -1 : static_cast<std::uint8_t>(known.split_wire);
    if (wire < 0) {
      fmt::format_to(line, " c {}\n", problem.comparators);
    } else {
      fmt::format_to(line, " s {} {} {}\n", problem.comparators, wire, known.first_bound);
    }

    const auto write_after = [&](const Move& move, int bound) {
      Problem next;
      worker_.simplifier.apply(problem, move, bound, next);
      write_step(std::move(next));
    };
    for (const Move& move : drops_of(problem)) write_after(move, problem.bound);
    if (wire < 0) {
      for (const Move& move : comparisons_of(problem, solver_.fan_out_)) write_after(move, problem.bound);
    } else {
      write_after({.kind = Move::half, .wire = wire, .value = false}, known.first_bound);
      write_after({.kind = Move::half, .wire = wire, .value = true}, problem.bound - known.first_bound);
    }
  }

  Solver& solver_;
  Worker worker_;
  Memo<Lemma> lemmas_;
  std::uint32_t count_ = 0;
  std::string text_;
};

std::optional<Network> Solver::refute(const LowerBound& claim) {
  ensure(claim.fan_out == fan_out_ && claim.comparators <= most_comparators, "the solver suits the claim");
  Worker own(*this);
  const Problem first = own.simplifier.first_problem(claim);
  std::atomic<bool> ended = false;
  std::atomic<int> outcome = impossible;
  in_parallel(threads_, threads_, [&](std::size_t /*thread*/) {
    try {
      Problem problem = first;
      outcome = Worker(*this, &ended).solve(problem);
    } catch (const Ended&) {
      // Another thread has the outcome, or has thrown.
    } catch (...) {
      ended = true;
      throw;
    }
    ended = true;
  });
  return outcome == impossible ? std::nullopt : std::optional(own.network_for(first, claim.rank));
}

std::string Solver::certificate(const LowerBound& claim) { return Writer(*this).certificate(claim); }

}  // namespace axmed::optimal
