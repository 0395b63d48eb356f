/// Draws test cases. Each call picks one Kind of case at random, and fills all the keys in that way.
#include "hdl/cases.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace axmed::check {

void draw_case(std::span<Key> keys, int bits, int rank, Random& random) {
  const Key most = greatest_key(bits);
  const Key middle = most / 2;
  const std::array<Key, 8> extremes{0, 1, middle - 1, middle, middle + 1, middle + 2, most - 1, most};
  const auto some = [&] { return random.below(4) == 0 ? extremes[random.below(extremes.size())] : random.next(); };
  std::array<Key, 4> few{};
  for (Key& key : few) key = some() & most;
  enum Kind { uniform, mixed, ties, near, one_bit, low_bits, two_values, kinds };
  const auto kind = static_cast<Kind>(random.below(static_cast<int>(kinds)));
  const std::size_t distinct = 2 + random.below(3);
  const Key varied = greatest_key(1 + random.below(bits));
  const int lesser = rank - random.below(2);
  for (int i = 0; i < std::ssize(keys); ++i) {
    Key& key = keys[i];
    if (kind == uniform) key = random.next();
    if (kind == mixed) key = some();
    if (kind == ties) key = few[random.below(distinct)];
    if (kind == near) key = few[0] + random.below(keys.size() + 1) - keys.size() / 2;
    if (kind == one_bit) key = few[0] ^ (Key{1} << random.below(bits));
    if (kind == low_bits) key = few[0] ^ (random.next() & varied);
    if (kind == two_values) key = i < lesser ? std::min(few[0], few[1]) : std::max(few[0], few[1]);
    key &= most;
  }
  if (kind == two_values) random.shuffle(keys);
}

Key key_of_rank(std::span<const Key> keys, int rank) {
  std::vector sorted(keys.begin(), keys.end());
  std::ranges::nth_element(sorted, sorted.begin() + rank - 1);
  return sorted[rank - 1];
}

}  // namespace axmed::check
