/// The choice of what to synthesise, on made-up measurements.
#include "synthesis/contest.hpp"

#include <algorithm>
#include <cmath>

#include "helpers/helpers.hpp"

namespace axmed::test {
namespace {

TEST(SynthesisContest, ItFindsTheWinnerOnALibraryOfAnotherScaleWithoutTryingAll) {
  for (int seed = 0; seed < 50; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto around_one = [&](double spread) { return 1 + spread * (2 * random.unit() - 1); };
    std::vector<Candidate> candidates;
    std::vector<Forecast> truths;
    for (const ArchitectureInfo* arch : std::span(architectures()).first(4)) {
      const Forecast bias{20 * around_one(0.06), 3 * around_one(0.06)};
      const Forecast first{1000 * around_one(0.3), around_one(0.4)};
      for (int depth = 1; depth <= 10; ++depth) {
        const Forecast guess{first.size * (1 + 1.0 / depth), first.period * depth};
        candidates.push_back({.network = generate_exact(3), .spec = {{.style = {arch, depth}}}, .forecast = guess});
        truths.push_back({guess.size * bias.size * around_one(0.02), guess.period * bias.period * around_one(0.02)});
      }
    }
    const double period = 5 + 10 * random.unit();
    const auto size_if_in_time = [&](const Forecast& truth) { return truth.period <= period ? truth.size : HUGE_VAL; };
    Contest contest(candidates, period);
    double found = HUGE_VAL;
    int runs = 0;
    for (auto next = contest.contenders(false); !next.empty(); next = contest.contenders(false), ++runs) {
      contest.record(next[0], truths[next[0]]);
      found = std::min(found, size_if_in_time(truths[next[0]]));
    }
    EXPECT_LE(found, 1.011 * size_if_in_time(std::ranges::min(truths, {}, size_if_in_time)));
    EXPECT_LE(runs, 14);
  }
}

}  // namespace
}  // namespace axmed::test
