/// Implements the BDD package with an array of vertices, an open-addressing hash table that keeps each vertex unique, a
/// direct-mapped cache of results, and a garbage collector that marks and compacts.
#include "analysis/monotone_bdd.hpp"

#include <algorithm>

#include "analysis/watch.hpp"

namespace axmed {
namespace {

/// The work, in the units of Effort, that is charged for each call of min_max() that has to recurse.
constexpr double work_per_step = 40;
/// The memory needed for each slot of the unique table: the slot itself (4 bytes) and, since there are two slots for
/// each vertex, half of a Vertex (6), half of a Memo (8) and half of an entry of `renamed` in collect() (2).
constexpr std::size_t bytes_per_slot = 4 + 6 + 8 + 2;

std::size_t hash(std::uint64_t a, std::uint64_t b) { return ((a << 32 | b) * 0x9e3779b97f4a7c15) >> 32; }

}  // namespace

MonotoneBdd::MonotoneBdd(int levels, const Effort& effort)
    : memory_bytes_(effort.memory_bytes),
      steps_left_(static_cast<std::int64_t>(std::min(effort.work / work_per_step, 1e18))) {
  const auto bottom = static_cast<std::uint32_t>(levels);
  vertices_ = {{bottom, 0, 0}, {bottom, 1, 1}};
  rebuild(1 << 12);
}

MonotoneBdd::Ref& MonotoneBdd::slot_of(const Vertex& vertex) {
  for (std::size_t i = hash(vertex.low, vertex.high) + std::size_t{vertex.level} * 0x9e3779b1;; ++i) {
    Ref& slot = unique_[i & (unique_.size() - 1)];
    if (slot == 0) return slot;
    const Vertex& other = vertices_[slot];
    if (other.low == vertex.low && other.high == vertex.high && other.level == vertex.level) return slot;
  }
}

void MonotoneBdd::rebuild(std::size_t slots) {
  // The old tables are freed first, so that the old and the new tables never take memory at the same time.
  unique_ = std::vector<Ref>();
  memos_ = std::vector<Memo>();
  vertices_.reserve(slots / 2);
  unique_.resize(slots);
  memos_.resize(slots / 2);
  for (Ref ref = 2; ref < vertices_.size(); ++ref) {
    Watch::tick();
    slot_of(vertices_[ref]) = ref;
  }
}

MonotoneBdd::Ref MonotoneBdd::make(const Vertex& vertex) {
  if (vertex.low == vertex.high) return vertex.low;
  if (2 * vertices_.size() >= unique_.size()) {
    const std::size_t slots = 2 * unique_.size();
    if (slots * bytes_per_slot > memory_bytes_ || slots > std::size_t{1} << 32) steps_left_ = 0;
    if (exhausted()) return 0;
    rebuild(slots);
  }
  Ref& slot = slot_of(vertex);
  if (slot == 0) {
    slot = static_cast<Ref>(vertices_.size());
    vertices_.push_back(vertex);
  }
  return slot;
}

std::pair<MonotoneBdd::Ref, MonotoneBdd::Ref> MonotoneBdd::min_max(Ref a, Ref b) {
  if (a > b) std::swap(a, b);
  if (a == 0 || a == b) return {a, b};
  if (a == 1) return {b, 1};
  const std::size_t key = hash(a, b);
  if (const Memo& memo = memos_[key & (memos_.size() - 1)]; memo.a == a && memo.b == b) return {memo.low, memo.high};
  if (--steps_left_ <= 0) return {0, 0};
  Watch::tick();

  // Shannon expansion on the topmost variable of `a` and `b`: solve for that variable at 0 and at 1, then combine.
  const Vertex x = vertices_[a];
  const Vertex y = vertices_[b];
  const std::uint32_t level = std::min(x.level, y.level);
  const auto [min0, max0] = min_max(x.level == level ? x.low : a, y.level == level ? y.low : b);
  const auto [min1, max1] = min_max(x.level == level ? x.high : a, y.level == level ? y.high : b);
  const Ref low = make({level, min0, min1});
  const Ref high = make({level, max0, max1});
  memos_[key & (memos_.size() - 1)] = {a, b, low, high};
  return {low, high};
}

void MonotoneBdd::collect(std::span<Ref> roots) {
  // `renamed` first marks the reachable vertices with 1, and then holds their new numbers. Children have lower numbers
  // than their parents, so one downward sweep marks every reachable vertex, and one upward sweep moves them.
  std::vector<Ref> renamed(vertices_.size());
  for (const Ref root : roots) renamed[root] = 1;
  for (std::size_t ref = vertices_.size() - 1; ref >= 2; --ref) {
    if (renamed[ref] != 0) renamed[vertices_[ref].low] = renamed[vertices_[ref].high] = 1;
  }
  renamed[0] = 0;
  renamed[1] = 1;
  Ref kept = 2;
  for (std::size_t ref = 2; ref < vertices_.size(); ++ref) {
    Watch::tick();
    if (renamed[ref] == 0) continue;
    const Vertex vertex = vertices_[ref];
    vertices_[kept] = {vertex.level, renamed[vertex.low], renamed[vertex.high]};
    renamed[ref] = kept++;
  }
  vertices_.resize(kept);
  for (Ref& root : roots) root = renamed[root];
  rebuild(unique_.size());
}

}  // namespace axmed
