/// The analysis and the search's rate, against the published method.
#include <sys/resource.h>

#include <cstdlib>

#include "analysis/engines.hpp"
#include "analysis/paper.hpp"
#include "axmed/catalog.hpp"
#include "axmed/io.hpp"
#include "ratios.hpp"

namespace axmed::bench {
namespace {

void add(const std::string& name, const std::function<void()>& work) {
  benchmark::RegisterBenchmark(name.c_str(),
                               [work](benchmark::State& state) {
                                 while (state.KeepRunning()) work();
                               })
      ->Unit(benchmark::kMillisecond)
      ->MinTime(0.1);
}

void add_auto(const std::string& name, const Network& net) {
  add("auto/" + name, [net] { benchmark::DoNotOptimize(analyze(net)); });
}

/// BuDDy's tables are set up outside the timing, and afresh, so that no run finds the last one's results in them.
void add_paper(const std::string& name, const Network& net) {
  benchmark::RegisterBenchmark(("paper/" + name).c_str(),
                               [net](benchmark::State& state) {
                                 std::optional<PaperEngine> engine;
                                 while (state.KeepRunning()) {
                                   state.PauseTiming();
                                   engine.emplace(net.inputs(), std::size_t{8} << 30);
                                   state.ResumeTiming();
                                   benchmark::DoNotOptimize(distribution_from(net, engine->count(net)));
                                 }
                               })
      ->Unit(benchmark::kMillisecond)
      ->MinTime(0.1);
}

/// How the engines behind auto compare, which is what its order of trying them rests on.
void add_engines(const std::string& name, const Network& net) {
  static constexpr Effort plenty{std::size_t{2} << 30, 1e12};
  if (net.inputs() <= 25) add("table/" + name, [net] { benchmark::DoNotOptimize(count_by_truth_table(net)); });
  add("patterns/" + name, [net] { benchmark::DoNotOptimize(count_by_patterns(net, plenty)); });
  add("bdd/" + name, [net] { benchmark::DoNotOptimize(count_by_bdd(net, plenty)); });
}

double candidates_per_second(Method method) {
  const SearchParams params{.method = method,
                            .budget = {.seconds = 5},
                            .cgp = {.engine = method == Method::cgp ? Engine::paper : Engine::automatic}};
  const SearchStats stats =
      design(generate_exact(25), {.max_cost = 18880, .model = CostModel::published}, params).stats;
  return static_cast<double>(stats.evaluations) / stats.seconds;
}

int run() {
  const char* given = std::getenv("AXMED_REFERENCE_DATA");
  const std::filesystem::path data = given != nullptr ? given : AXMED_SOURCE_DIR "/../shared/data";
  std::vector<std::pair<std::string, Network>> compared;
  Ratios ratios;
  rusage usage{};
  if (std::filesystem::exists(data / "axmed")) {
    const Network largest = read_network(data / "sorterhunter/Median_63_328_26.json").network;
    add_auto("63", largest);
    benchmark::DoNotOptimize(analyze(largest));
    getrusage(RUSAGE_SELF, &usage);
    for (int i = 1; i <= 10; ++i)
      compared.emplace_back(fmt::format("s_25_{}", i),
                            read_network(data / fmt::format("axmed/s_25_{}.cha", i)).network);
    for (const std::string name : {"Median_49_231_25", "Median_49_240_20", "Median_49_269_19"}) {
      compared.emplace_back(name, read_network(data / "sorterhunter" / (name + ".json")).network);
    }
  }
  for (const auto& [name, net] : compared) {
    add_auto(name, net);
    add_paper(name, net);
  }
  for (const int side : {9, 11}) {
    add_auto(fmt::format("mom{}", side * side), median_of_medians({generate_exact(side), generate_exact(side)}));
    add_auto(fmt::format("exact{}", side * side), generate_exact(side * side));
  }
  for (const int n : {13, 15, 17, 25, 49})
    add_engines(fmt::format("catalog{}", n), catalog_matches(generate_exact(n), {.max_q = 0.1}).at(0)->network);
  benchmark::RunSpecifiedBenchmarks(&ratios);

  for (const auto& [inputs, target] : {std::pair{25, 30}, {49, 100}}) {
    double logs = 0;
    double count = 0;
    for (const auto& [name, net] : compared) {
      if (net.inputs() != inputs) continue;
      logs += std::log(ratios.speedup("auto/" + name, "paper/" + name));
      ++count;
      if (inputs == 49) ratios.at_most(name + ", seconds", ratios.seconds("auto/" + name), 1);
    }
    ratios.at_least(fmt::format("auto over paper at {} inputs, geometric mean", inputs), std::exp(logs / count),
                    target);
  }
  for (const std::string name : {"63", "mom81", "mom121", "exact81", "exact121"})
    ratios.at_most(name + ", seconds", ratios.seconds("auto/" + name), 5);
  ratios.at_most("63, peak MiB of the process", compared.empty() ? NAN : static_cast<double>(usage.ru_maxrss) / 1024,
                 2048);
  const double fast = candidates_per_second(Method::fast);
  ratios.at_least(fmt::format("fast ({:.3g} moves drawn a second, scored or not) over cgp on paper", fast),
                  fast / candidates_per_second(Method::cgp), 1000);
  return ratios.exit_status();
}

}  // namespace
}  // namespace axmed::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  return axmed::bench::run();
}
