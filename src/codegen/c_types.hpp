/// The C type that stands for each ValueType.
#pragma once

#include <array>
#include <string_view>

#include "axmed/export.hpp"

namespace axmed {

struct CType {
  std::string_view name;
  int bits;  ///< The width of an integer type, or the bits of a floating-point type's significand.
  bool is_signed;
  bool is_float = false;
};

[[nodiscard]] inline CType c_type(ValueType type) {
  // In the order of ValueType.
  static constexpr std::array<CType, 10> types{{{"uint8_t", 8, false},
                                                {"int8_t", 8, true},
                                                {"uint16_t", 16, false},
                                                {"int16_t", 16, true},
                                                {"uint32_t", 32, false},
                                                {"int32_t", 32, true},
                                                {"uint64_t", 64, false},
                                                {"int64_t", 64, true},
                                                {"float", 24, true, true},
                                                {"double", 53, true, true}}};
  return types.at(static_cast<std::size_t>(type));
}

}  // namespace axmed
