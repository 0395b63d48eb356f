/// Builds comparators for each claim's truth table. Claims with the same leaves share their intermediate signals.
#include "check/claims.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "support/ensure.hpp"

namespace axmed::check {
namespace {

/// The signals built so far from one set of leaves, keyed by truth table.
using Pool = std::map<Table, Signal>;

class NetworkMaker {
 public:
  explicit NetworkMaker(int inputs) : inputs_(inputs) {}

  /// Returns the minimum output of the comparator of `a` and `b`, which is added if new. The maximum is the next
  /// signal.
  Signal node(Signal a, Signal b) {
    const auto [found, fresh] = known_.emplace(std::minmax(a, b), inputs_ + 2 * static_cast<int>(nodes_.size()));
    if (fresh) nodes_.push_back({a, b});
    return found->second;
  }

  void compare(Pool& pool, Table a, Table b) {
    const Signal low = node(pool.at(a), pool.at(b));
    pool.insert({{a & b, low}, {a | b, low + 1}});
  }

  /// Adds a signal for `table` to the pool. One comparator on two signals of the pool is used if that suffices.
  /// Otherwise the function f is split on a leaf as f = f(leaf = 0) | (leaf & f(leaf = 1)), which holds because f is
  /// monotone.
  void make(Pool& pool, Table table) {
    if (pool.contains(table)) return;
    for (const auto& [a, first] : pool) {
      for (const auto& [b, second] : pool) {
        if ((a & b) == table || (a | b) == table) return compare(pool, a, b);
      }
    }
    int leaf = most_leaves - 1;
    while (leaf >= 0 && cofactor(table, leaf, false) == cofactor(table, leaf, true)) --leaf;
    ensure(leaf >= 0, "no word of a network is constant");
    const Table without = cofactor(table, leaf, false);
    const Table with = cofactor(table, leaf, true);
    ensure((without & ~with) == 0, "each claim is monotone");
    if (with != ~Table{0}) {
      make(pool, with);
      compare(pool, with, table_of_leaf(leaf));
    }
    if (without != 0) {
      make(pool, without);
      compare(pool, without, with & table_of_leaf(leaf));
    }
  }

  [[nodiscard]] Network finish(Signal output, int rank) {
    return Network(inputs_, std::move(nodes_), output, rank).pruned();
  }

 private:
  int inputs_;
  std::vector<Node> nodes_;
  std::map<std::pair<Signal, Signal>, Signal> known_;
};

}  // namespace

Table cofactor(Table table, int leaf, bool value) {
  const Table half = table & (value ? table_of_leaf(leaf) : ~table_of_leaf(leaf));
  return value ? half | half >> (1 << leaf) : half | half << (1 << leaf);
}

Network network_of(const std::vector<Claim>& claims, int inputs, int output, int rank) {
  std::vector<char> needed(claims.size());
  needed[output] = 1;
  std::map<std::vector<int>, std::vector<Table>> wanted;
  for (int word = output; word >= inputs; --word) {
    if (!needed[word]) continue;
    for (const int leaf : claims[word].leaves) {
      ensure(leaf < word, "a claim rests only on earlier words");
      needed[leaf] = 1;
    }
    wanted[claims[word].leaves].push_back(claims[word].table);
  }

  const Table a = table_of_leaf(0);
  const Table b = table_of_leaf(1);
  const Table middle_of_three = (a & b) | ((a | b) & table_of_leaf(2));
  NetworkMaker maker(inputs);
  std::map<std::vector<int>, Pool> pools;
  std::vector<Signal> signals(claims.size());
  for (int word = 0; word <= output; ++word) {
    signals[word] = word;
    if (word < inputs || !needed[word]) continue;
    const auto& [leaves, table] = claims[word];
    Pool& pool = pools[leaves];
    for (int i = 0; i < std::ssize(leaves); ++i) pool.emplace(table_of_leaf(i), signals[leaves[i]]);
    // Build the median of three first, since its comparators also give the minimum and the maximum of the three.
    if (std::ranges::count(wanted[leaves], middle_of_three) > 0) maker.make(pool, middle_of_three);
    maker.make(pool, table);
    signals[word] = pool.at(table);
  }
  return maker.finish(signals[output], rank);
}

}  // namespace axmed::check
