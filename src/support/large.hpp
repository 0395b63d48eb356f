/// Allocation of buffers of many megabytes, such as whole images.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

namespace axmed {

/// Reserves room for `count` items in a string or a vector. For a buffer of at least 4 MiB, this also asks for huge
/// pages of 2 MiB, where the system has them. With ordinary pages, the page faults on first use take longer than
/// filtering the pixels in those pages.
template <class Sequence>
void reserve_large(Sequence& items, std::size_t count) {
  items.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = std::size_t{2} << 20;
  const std::size_t size = count * sizeof(items[0]);
  if (size < 2 * page) return;
  // Only the whole, aligned huge pages within the buffer are requested. `skipped` is the bytes before the first.
  const std::size_t skipped = (0 - reinterpret_cast<std::uintptr_t>(items.data())) % page;
  madvise(reinterpret_cast<char*>(items.data()) + skipped, (size - skipped) / page * page, MADV_HUGEPAGE);
#endif
}

}  // namespace axmed
