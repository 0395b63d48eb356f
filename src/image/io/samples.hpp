/// Maps a SampleType, which is known only at run time, to its C++ type, and reads and writes samples in byte buffers.
#pragma once

#include <cstdint>
#include <cstring>

#include "axmed/image.hpp"

namespace axmed {

/// Calls `visit` with a zero of the C++ type that `type` stands for, and returns the result.
template <class Visit>
decltype(auto) with_sample(SampleType type, Visit&& visit) {
  switch (type) {
    case SampleType::uint8:
      return visit(std::uint8_t{});
    case SampleType::uint16:
      return visit(std::uint16_t{});
    case SampleType::float32:
      return visit(float{});
    case SampleType::int8:
      return visit(std::int8_t{});
    case SampleType::int16:
      return visit(std::int16_t{});
    case SampleType::float64:
      return visit(double{});
    case SampleType::int32:
      return visit(std::int32_t{});
    case SampleType::uint32:
      return visit(std::uint32_t{});
    case SampleType::int64:
      return visit(std::int64_t{});
    case SampleType::uint64:
      return visit(std::uint64_t{});
  }
  throw InputError("unknown sample type");
}

[[nodiscard]] inline bool is_real(SampleType type) {
  return type == SampleType::float32 || type == SampleType::float64;
}

[[nodiscard]] inline bool is_signed(SampleType type) {
  return with_sample(type, []<class Sample>(Sample) { return std::is_signed_v<Sample>; });
}

/// Returns whether the type is an integer of more than 16 bits. Such images can be filtered, but cannot be scored or
/// used in a testbench.
[[nodiscard]] inline bool is_wide(SampleType type) { return !is_real(type) && PixelFormat{type}.sample_bytes() > 2; }

/// Reads sample number `index` from a buffer, which need not be aligned.
template <class Sample>
[[nodiscard]] Sample sample_at(const unsigned char* bytes, std::ptrdiff_t index) {
  Sample sample;
  std::memcpy(&sample, bytes + index * std::ptrdiff_t{sizeof(Sample)}, sizeof(Sample));
  return sample;
}

template <class Sample>
void set_sample(unsigned char* bytes, std::ptrdiff_t index, Sample sample) {
  std::memcpy(bytes + index * std::ptrdiff_t{sizeof(Sample)}, &sample, sizeof(Sample));
}

}  // namespace axmed
