// A template that counts ranks.
#include <cstddef>
template <class T, std::size_t N>
T median(const T (&values)[N]) {
  for (const T candidate : values) {
    std::size_t below = 0;
    std::size_t not_above = 0;
    for (const T other : values) {
      below += other < candidate ? 1 : 0;
      not_above += other <= candidate ? 1 : 0;
    }
    if (below <= N / 2 && N / 2 < not_above) return candidate;
  }
  return values[0];
}
