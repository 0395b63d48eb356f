/// The exhaustive search. It decides a claim, and gives either a network that refutes the claim, or a certificate.
///
/// The search is depth first, and remembers every problem that it has decided. Before it tries every first comparator
/// of a problem, it tries a much cheaper argument. If a wire is held at 0 or at 1, a comparator becomes needless. So
/// each network gives a network with one wire and one comparator fewer for either half of the patterns. If the least
/// charges of the two halves add up to the bound, the problem is impossible.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "optimal/memo.hpp"
#include "optimal/problem.hpp"

namespace axmed::optimal {

class Solver {
 public:
  /// Called for every subproblem, from any thread, with the bytes of memory in use. It may throw, to end the search.
  using OnWork = std::function<void(std::size_t memory)>;

  /// All claims that one solver is given must agree with `fan_out`.
  Solver(bool fan_out, int threads, OnWork on_work)
      : fan_out_(fan_out), threads_(threads), on_work_(std::move(on_work)) {}

  /// Returns a network that refutes the claim, or nothing if the claim holds. The network does not depend on the number
  /// of threads.
  [[nodiscard]] std::optional<Network> refute(const LowerBound& claim);
  /// Returns the certificate of a claim that refute() has found to hold.
  [[nodiscard]] std::string certificate(const LowerBound& claim);

  /// Returns the number of problems that have been searched.
  [[nodiscard]] std::uint64_t problems() const { return problems_; }
  [[nodiscard]] std::size_t memory() const { return known_.bytes(); }

 private:
  class Worker;
  class Writer;

  /// What is known about the problems that differ only in their number of comparators.
  struct Known {
    std::int8_t impossible_with = -1;      ///< The most comparators that are known not to suffice.
    std::int8_t possible_with = INT8_MAX;  ///< The fewest comparators that are known to suffice.
    std::int8_t split_wire = -1;           ///< The wire whose halves show `impossible_with`, or -1 for none.
    bool busy = false;                     ///< Whether some thread has begun the problem. This is only a hint.
    int first_bound = 0;                   ///< The bound of the half in which `split_wire` is 0.
    int charge = 0;                        ///< The charge of a network with `possible_with` comparators.
  };

  bool fan_out_;
  int threads_;
  OnWork on_work_;
  Memo<Known> known_;
  std::atomic<std::uint64_t> problems_ = 0;
};

}  // namespace axmed::optimal
