/// Inputs that tend to show a median's faults. A value is a key: a number of `bits` bits that orders as the value does.
#pragma once

#include <cstdint>
#include <span>

#include "support/random.hpp"

namespace axmed::check {

using Key = std::uint64_t;

[[nodiscard]] inline Key greatest_key(int bits) { return ~Key{0} >> (64 - bits); }

/// Any values, or ties, extremes, near neighbours, or two values split near the rank.
void draw_case(std::span<Key> keys, int bits, int rank, Random& random);

/// The key of a rank, from 1.
[[nodiscard]] Key key_of_rank(std::span<const Key> keys, int rank);

}  // namespace axmed::check
