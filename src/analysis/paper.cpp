/// Implements the published analysis, which builds the BDD of a virtual circuit. The circuit consists of the network, a
/// sorting network that counts the ones, and for each weight w a flag for "exactly w ones, and the wrong output". The
/// number of inputs that satisfy each flag (SatCount) gives the counts. A build without BuDDy gets a stub that throws.
#include "analysis/paper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "analysis/watch.hpp"
#include "network/graph.hpp"
#include "network/sorters.hpp"

#ifdef AXMED_HAS_BUDDY
#include <bdd.h>

namespace axmed {
namespace {

std::mutex buddy_mutex;
/// Set by BuDDy's error hook when the diagrams have outgrown the memory, after which results are meaningless. Like all
/// of BuDDy's state, this flag is guarded by buddy_mutex.
bool buddy_failed = false;

constexpr int nodes_per_cache_entry = 8;
/// A BuDDy node takes 20 bytes, and each of BuDDy's six caches has entries of up to 24 bytes.
constexpr std::size_t bytes_per_node = 20 + 6 * 24 / nodes_per_cache_entry;

/// Builds the BDD of the network's output. Each signal's diagram is released after its last reader, so that BuDDy can
/// collect the nodes.
bdd build_output(const Network& net) {
  std::vector<int> last_reader(net.signals(), -1);
  for (int i = 0; i < net.size(); ++i) last_reader[net.nodes()[i].a] = last_reader[net.nodes()[i].b] = i;
  last_reader[net.output()] = net.size();
  std::vector<bdd> value(net.signals());
  for (int i = 0; i < net.inputs(); ++i) value[i] = bdd_ithvar(i);
  for (int i = 0; i < net.size() && !buddy_failed; ++i) {
    Watch::look();
    const auto [a, b] = net.nodes()[i];
    if (last_reader[net.min_of(i)] >= 0) value[net.min_of(i)] = value[a] & value[b];
    if (last_reader[net.max_of(i)] >= 0) value[net.max_of(i)] = value[a] | value[b];
    if (last_reader[a] == i) value[a] = bddfalse;
    if (last_reader[b] == i) value[b] = bddfalse;
  }
  return value[net.output()];
}

/// Returns n + 1 functions, of which function w is true for the binary inputs with exactly w ones. Sorting the bits
/// moves the ones to the highest wires, so there are exactly w ones when `sorted[n - w]` is 1 and the wire below is 0.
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

/// Returns one binary input that satisfies `flag`, by following a path to true. A flag fixes the weight, so every such
/// path tests every variable.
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

PaperEngine::PaperEngine(int inputs, std::size_t memory_bytes) : lock_(buddy_mutex), memory_bytes_(memory_bytes) {
  if (binomials(inputs)[inputs / 2] > Count{1} << 53) {
    throw LimitError(fmt::format(
        "the paper engine counts in doubles, which cannot hold the counts for {} inputs exactly; use `engine` auto",
        inputs));
  }
  const int most = static_cast<int>(std::clamp<std::size_t>(memory_bytes / bytes_per_node, 4096, 1 << 30));
  const int initial = std::min(1 << std::clamp(inputs / 2 + 6, 11, 22), most / 2);
  if (bdd_init(initial, initial / nodes_per_cache_entry) != 0) throw LimitError("BuDDy cannot allocate its tables");
  buddy_failed = false;
  bdd_error_hook([](int /*code*/) { buddy_failed = true; });
  // A garbage collection is the only time that BuDDy calls back during an operation, so this hook is the only chance to
  // cancel a long operation. BuDDy's tables are consistent at that moment.
  bdd_gbc_hook([](int /*before*/, bddGbcStat* /*figures*/) { Watch::look(); });
  bdd_setcacheratio(nodes_per_cache_entry);
  bdd_setmaxincrease(most);
  bdd_setmaxnodenum(most);
  bdd_setvarnum(inputs);
}

PaperEngine::~PaperEngine() { bdd_done(); }

std::string PaperEngine::buddy_version() { return fmt::format("{}.{}", bdd_versionnum() / 10, bdd_versionnum() % 10); }

Counts PaperEngine::count(const Network& net) const {
  const int n = net.inputs();
  Counts counts{.ones = std::vector<Count>(n + 1)};
  const bdd output = build_output(net.pruned());
  const std::vector<bdd> weight_is = build_weight_flags(n);
  for (int w = 0; w <= n && !buddy_failed; ++w) {
    Watch::look();
    const bool should_be_one = w > n - net.rank();
    const bdd wrong = weight_is[w] & (should_be_one ? !output : output);
    const auto errors = static_cast<Count>(bdd_satcount(wrong));
    counts.ones[w] = should_be_one ? binomials(n)[w] - errors : errors;
    if (errors == 0) continue;
    if (should_be_one) counts.heaviest_zero = example_of(wrong);
    if (!should_be_one && counts.lightest_one == 0) counts.lightest_one = example_of(wrong);
  }
  if (std::exchange(buddy_failed, false)) {
    bdd_clear_error();
    throw LimitError(
        fmt::format("the paper engine needs more than {} MiB for this network; use `engine` auto, raise "
                    "`memory`, or use `engine` sample for an estimate",
                    memory_bytes_ >> 20));
  }
  return counts;
}

}  // namespace axmed
#else
namespace axmed {

PaperEngine::PaperEngine(int /*inputs*/, std::size_t memory_bytes) : memory_bytes_(memory_bytes) {
  throw SystemError(
      "the paper engine needs the library BuDDy, and axmed was built without it; `engine` auto gives the same figures");
}

PaperEngine::~PaperEngine() = default;
std::string PaperEngine::buddy_version() { return ""; }
Counts PaperEngine::count(const Network& /*net*/) const { return {}; }

}  // namespace axmed
#endif
