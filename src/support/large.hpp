/// Buffers of many megabytes.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

namespace axmed {

/// Reserves room in a string or a vector, in large pages where the system has them. Touching small pages for the
/// first time takes longer than filtering them.
template <class Sequence>
void reserve_large(Sequence& items, std::size_t count) {
  items.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = std::size_t{2} << 20;
  const std::size_t size = count * sizeof(items[0]);
  if (size < 2 * page) return;
  const std::size_t skipped = (0 - reinterpret_cast<std::uintptr_t>(items.data())) % page;
  madvise(reinterpret_cast<char*>(items.data()) + skipped, (size - skipped) / page * page, MADV_HUGEPAGE);
#endif
}

}  // namespace axmed
