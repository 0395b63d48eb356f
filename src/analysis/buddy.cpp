#include "analysis/buddy.hpp"

#include <bdd.h>

#include <algorithm>
#include <utility>

#include "analysis/watch.hpp"

namespace axmed {
namespace {

std::mutex buddy_mutex;
bool buddy_failed = false;  // Guarded by buddy_mutex, as all of BuDDy is.

constexpr int nodes_per_cache_entry = 8;
/// A node takes 20 bytes, and each of six caches has entries of up to 24.
constexpr std::size_t bytes_per_node = 20 + 6 * 24 / nodes_per_cache_entry;

}  // namespace

Buddy::Buddy(int variables, std::size_t memory_bytes) : lock_(buddy_mutex) {
  const int most = static_cast<int>(std::clamp<std::size_t>(memory_bytes / bytes_per_node, 4096, 1 << 30));
  const int initial = std::min(1 << std::clamp(variables / 2 + 6, 11, 22), most / 2);
  if (bdd_init(initial, initial / nodes_per_cache_entry) != 0) throw LimitError("BuDDy cannot allocate its tables");
  buddy_failed = false;
  bdd_error_hook([](int /*code*/) { buddy_failed = true; });
  // Within one of its operations, a collection is the only time that BuDDy calls back. Its tables are whole then.
  bdd_gbc_hook([](int /*before*/, bddGbcStat* /*figures*/) { Watch::look(); });
  bdd_setcacheratio(nodes_per_cache_entry);
  bdd_setmaxincrease(most);
  bdd_setmaxnodenum(most);
  bdd_setvarnum(variables);
}

Buddy::~Buddy() { bdd_done(); }

bool Buddy::failed() { return buddy_failed; }

bool Buddy::take_failure() {
  if (buddy_failed) bdd_clear_error();
  return std::exchange(buddy_failed, false);
}

}  // namespace axmed
