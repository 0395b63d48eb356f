/// Finds missing samples, and extends a method that knows nothing of them to images that have some.
///
/// A window with missing samples gives a lower rank among its other values, as FilterTask::place_among() defines.
/// Usually the plain method runs first, and a slower method then mends the outputs of such windows.
#include "image/filter/missing.hpp"

#include <bit>
#include <cmath>
#include <limits>

#include "image/filter/methods.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// The number of samples that are tested together. The compiler turns loops of a fixed length into vector code.
constexpr int together = 64;

/// Estimates whether nearly every block of the region holds a missing sample. That is so if a few hundred samples, in
/// runs that are spread over the region, have missing ones in a quarter of the runs.
bool are_many_missing(const FilterTask& task, const Buffers& buffers, Region part) {
  constexpr int runs = 16;
  const std::ptrdiff_t samples = std::ptrdiff_t{buffers.width} * task.format.channels;
  const std::ptrdiff_t length =
      std::min<std::ptrdiff_t>(samples * (part.last - part.first) / 1024, std::min<std::ptrdiff_t>(samples, 32));
  int found = 0;
  for (int run = 0; run < runs; ++run) {
    const std::ptrdiff_t y = part.first + std::ptrdiff_t{part.last - part.first} * run / runs;
    const std::ptrdiff_t first = (samples - length) * (7 * run % runs) / runs;
    bool missing = false;
    for (std::ptrdiff_t i = first; i < first + length && !missing; ++i) missing = is_missing(task, buffers, y, i);
    found += missing ? 1 : 0;
  }
  return 4 * found >= runs;
}

/// Implements has_nan() with integer arithmetic. Read as unsigned integers, NaNs and all values with a sign bit are
/// greater than infinity. So above() sets its top bit exactly for those values. Without `or_sign`, the sign bit is
/// masked off first.
template <class Sample, class Bits>
bool any_nan(const unsigned char* samples, std::ptrdiff_t count, bool or_sign) {
  const Bits mask = or_sign ? ~Bits{0} : ~Bits{0} / 2;
  const auto above = [&](std::ptrdiff_t i) {
    const Bits bits = sample_at<Bits>(samples, i) & mask;
    return (std::bit_cast<Bits>(std::numeric_limits<Sample>::infinity()) - bits) | bits;
  };
  Bits found = 0;
  std::ptrdiff_t at = 0;
  for (; at + together <= count && found <= ~Bits{0} / 2; at += together) {
    for (int i = 0; i < together; ++i) found |= above(at + i);
  }
  for (; at < count && found <= ~Bits{0} / 2; ++at) found |= above(at);
  return found > ~Bits{0} / 2;
}

}  // namespace

bool has_nan(SampleType type, const unsigned char* samples, std::ptrdiff_t count, bool or_sign) {
  return (type == SampleType::float32 ? any_nan<float, std::uint32_t> : any_nan<double, std::uint64_t>)(samples, count,
                                                                                                        or_sign);
}

MissingValues::MissingValues(SampleType type, const unsigned char* no_data) {
  if (is_real(type)) {
    const bool single = type == SampleType::float32;
    magnitude = single ? INT32_MAX : INT64_MAX;
    infinity = single ? std::bit_cast<std::int32_t>(HUGE_VALF) : std::bit_cast<std::int64_t>(HUGE_VAL);
  }
  if (no_data == nullptr) return;
  value = bits_at(type, no_data, 0);
  compared = is_real(type) && (value & magnitude) == 0 ? magnitude : -1;
  value &= compared;
}

std::int64_t bits_at(SampleType type, const unsigned char* samples, std::ptrdiff_t index) {
  return with_bits(type, [&]<class Bits>(Bits) { return std::int64_t{sample_at<Bits>(samples, index)}; });
}

bool is_missing(const FilterTask& task, const Buffers& buffers, std::ptrdiff_t y, std::ptrdiff_t index) {
  return task.missing(bits_at(task.format.type, buffers.in + y * buffers.planes.stride, index)) ||
         (buffers.mask != nullptr && buffers.mask[y * buffers.masks.stride + index] != 0);
}

FilterMethod with_missing(FilterMethod plain, Mender mend, bool exact) {
  const bool finishes = plain.finishes;
  const auto run = [=, plain = std::move(plain), mend = std::move(mend)](const FilterTask& task, const Buffers& buffers,
                                                                         Region part) {
    const bool marked = task.marks_missing(buffers);
    const bool mends_all = exact && (marked || is_real(task.format.type)) && are_many_missing(task, buffers, part);
    if (!mends_all) {
      const int spoilt = plain.run(task, buffers, part);
      if (!marked) part.first = spoilt;
    }
    if (part.first == part.last) return part.last;
    mend(task, buffers, part, mends_all ? Mend::all : exact ? Mend::blocks : Mend::windows);
    if (finishes) finish_rows(task, buffers, part.first, part.last);
    return part.last;
  };
  return {run, finishes};
}

}  // namespace axmed
