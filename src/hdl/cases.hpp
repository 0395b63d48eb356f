/// Test inputs that tend to expose a median's faults. Values are given as keys. A key is an unsigned number of `bits`
/// bits that has the same order as the value it stands for. For a signed integer, the key is the value's bit pattern
/// with the sign bit inverted.
#pragma once

#include <cstdint>
#include <span>

#include "support/random.hpp"

namespace axmed::check {

using Key = std::uint64_t;

[[nodiscard]] inline Key greatest_key(int bits) { return ~Key{0} >> (64 - bits); }

/// Fills `keys` with one random test case: uniform values, ties, extremes, near neighbours, or only two distinct
/// values. In the last kind, the lesser value occurs `rank` or `rank` - 1 times.
void draw_case(std::span<Key> keys, int bits, int rank, Random& random);

/// Returns the key of the given rank, where rank 1 is the least key.
[[nodiscard]] Key key_of_rank(std::span<const Key> keys, int rank);

}  // namespace axmed::check
