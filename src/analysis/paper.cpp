/// One diagram of a virtual circuit: the network, a sorting network that counts the ones, and for each weight a flag
/// for "exactly this many ones, and the wrong output". SatCount of each flag gives the counts.
#include "analysis/paper.hpp"

#include <bdd.h>
#include <fmt/format.h>

#include <algorithm>

#include "analysis/watch.hpp"
#include "network/graph.hpp"
#include "network/sorters.hpp"

namespace axmed {
namespace {

/// Releases each signal after its last reader, so that BuDDy can collect it.
bdd build_output(const Network& net) {
  std::vector<int> last_reader(net.signals(), -1);
  for (int i = 0; i < net.size(); ++i) last_reader[net.nodes()[i].a] = last_reader[net.nodes()[i].b] = i;
  last_reader[net.output()] = net.size();
  std::vector<bdd> value(net.signals());
  for (int i = 0; i < net.inputs(); ++i) value[i] = bdd_ithvar(i);
  for (int i = 0; i < net.size() && !Buddy::failed(); ++i) {
    Watch::look();
    const auto [a, b] = net.nodes()[i];
    if (last_reader[net.min_of(i)] >= 0) value[net.min_of(i)] = value[a] & value[b];
    if (last_reader[net.max_of(i)] >= 0) value[net.max_of(i)] = value[a] | value[b];
    if (last_reader[a] == i) value[a] = bddfalse;
    if (last_reader[b] == i) value[b] = bddfalse;
  }
  return value[net.output()];
}

/// Element w is true for the inputs with exactly w ones.
std::vector<bdd> build_weight_flags(int n) {
  std::vector<bdd> sorted(n);
  for (int i = 0; i < n; ++i) sorted[i] = bdd_ithvar(i);
  for (const auto [low, high] : merge_sorter(n)) {
    Watch::look();
    const bdd minimum = sorted[low] & sorted[high];
    sorted[high] |= sorted[low];
    sorted[low] = minimum;
  }
  std::vector<bdd> flags;
  for (int w = 0; w <= n; ++w) {
    flags.push_back((w == 0 ? bddtrue : sorted[n - w]) & (w == n ? bddtrue : !sorted[n - w - 1]));
  }
  return flags;
}

/// A flag fixes the weight, so every path to true tests every variable.
Bits example_of(bdd flag) {
  Bits input = 0;
  while (flag.id() > 1) {
    const bool one = bdd_low(flag).id() == 0;
    if (one) input |= bit(bdd_var(flag));
    flag = one ? bdd_high(flag) : bdd_low(flag);
  }
  return input;
}

}  // namespace

PaperEngine::PaperEngine(int inputs, std::size_t memory_bytes)
    : buddy_(inputs, memory_bytes), memory_bytes_(memory_bytes) {
  if (binomials(inputs)[inputs / 2] > Count{1} << 53) {
    throw LimitError(fmt::format(
        "the paper engine counts in doubles, which cannot hold the counts for {} inputs exactly; use `engine` auto",
        inputs));
  }
}

Counts PaperEngine::count(const Network& net) const {
  const int n = net.inputs();
  Counts counts{.ones = std::vector<Count>(n + 1)};
  const bdd output = build_output(net.pruned());
  const std::vector<bdd> weight_is = build_weight_flags(n);
  for (int w = 0; w <= n && !Buddy::failed(); ++w) {
    Watch::look();
    const bool should_be_one = w > n - net.rank();
    const bdd wrong = weight_is[w] & (should_be_one ? !output : output);
    const auto errors = static_cast<Count>(bdd_satcount(wrong));
    counts.ones[w] = should_be_one ? binomials(n)[w] - errors : errors;
    if (errors == 0) continue;
    if (should_be_one) counts.heaviest_zero = example_of(wrong);
    if (!should_be_one && counts.lightest_one == 0) counts.lightest_one = example_of(wrong);
  }
  if (Buddy::take_failure()) {
    throw LimitError(
        fmt::format("the paper engine needs more than {} MiB for this network; use `engine` auto, raise "
                    "`memory`, or use `engine` sample for an estimate",
                    memory_bytes_ >> 20));
  }
  return counts;
}

}  // namespace axmed
