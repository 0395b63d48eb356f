/// An integer that may depend on a module's parameters, such as 3*WIDTH-1. Bit widths and bit positions have this type,
/// so that the printed circuit stays correct when a design changes a parameter.
///
/// A Size is a constant plus a sum of names with integer factors. It also carries its value at the default parameters.
#pragma once

#include <compare>
#include <map>
#include <string>

namespace axmed::rtl {

class Size {
 public:
  Size(int number = 0) : constant_(number), value_(number) {}  // NOLINT(google-explicit-constructor): it is a number
  /// Makes the size that is one parameter or constant. `value` is what `name` stands for at the default parameters.
  Size(const std::string& name, int value) : terms_{{name, 1}}, value_(value) {}

  /// Whether the size is a plain number, which depends on no parameter.
  [[nodiscard]] bool is_fixed() const { return terms_.empty(); }
  /// Whether the size is a single name, with no factor, offset or division.
  [[nodiscard]] bool is_name() const;
  /// Returns the value at the default parameters.
  [[nodiscard]] int value() const { return value_; }
  /// Returns the expression, in a form that is valid in both Verilog and VHDL.
  [[nodiscard]] std::string text() const;
  /// Returns text(), in brackets unless the size is a single name or number.
  [[nodiscard]] std::string operand() const;

  friend Size operator+(Size a, const Size& b);
  friend Size operator*(int factor, Size size);
  friend Size operator-(const Size& a, const Size& b) { return a + -1 * b; }
  /// Integer division, which drops the remainder.
  friend Size operator/(const Size& size, int divisor);
  friend auto operator<=>(const Size&, const Size&) = default;

 private:
  std::map<std::string, int> terms_;  ///< The factor of each name. A quotient, such as "(WIDTH/8)", counts as a name.
  int constant_ = 0;
  int value_ = 0;  ///< The value of the whole expression at the default parameters.
};

}  // namespace axmed::rtl
