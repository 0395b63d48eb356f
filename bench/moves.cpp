/// What each kind of move of the fast method achieves, on a few goals.
#include <fmt/format.h>

#include "search/methods.hpp"

int main() {
  using namespace axmed;
  constexpr std::array<const char*, move_kinds> names{"insert", "remove", "shift", "cross", "rewire", "trade"};
  const std::vector<std::tuple<const char*, Network, Goal>> cases{
      {"15 inputs, exact", generate_exact(15), {.max_distance = 0}},
      {"25 inputs, exact", generate_exact(25), {.max_distance = 0}},
      {"25 inputs, area 15000", generate_exact(25), {.max_cost = 15000}},
      {"5x5, Q 0.02", generate_exact(Window{5, 5}), {.max_q = 0.02}}};
  fmt::print("Of 10000 moves drawn, those accepted / those that lowered the energy\n{:22}", "");
  for (const char* name : names) fmt::print("{:>12}", name);
  for (const auto& [name, start, goal] : cases) {
    const SearchParams params{.budget = {.evaluations = 3'000'000}, .threads = 1};
    Meter meter(params);
    Design best{start, analyze(start), cost_of(start)};
    search_fast({best}, goal, params, meter, best);
    fmt::print("\n{:22}", name);
    for (const auto& [drawn, accepted, improved] : meter.moves())
      fmt::print("{:>12}", fmt::format("{} / {}", 10000 * accepted / drawn, 10000 * improved / drawn));
  }
  fmt::print("\n");
}
