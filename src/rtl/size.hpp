/// A whole number that may depend on a module's parameters, such as 3*WIDTH-1.
#pragma once

#include <compare>
#include <map>
#include <string>

namespace axmed::rtl {

class Size {
 public:
  Size(int number = 0) : constant_(number), value_(number) {}  // NOLINT(google-explicit-constructor): it is a number
  /// `value` is what the name stands for at the default parameters.
  Size(const std::string& name, int value) : terms_{{name, 1}}, value_(value) {}

  [[nodiscard]] bool is_fixed() const { return terms_.empty(); }
  [[nodiscard]] bool is_name() const;
  /// At the default parameters.
  [[nodiscard]] int value() const { return value_; }
  /// As Verilog and VHDL both write it.
  [[nodiscard]] std::string text() const;
  /// Likewise, in brackets unless it is one name or number.
  [[nodiscard]] std::string operand() const;

  friend Size operator+(Size a, const Size& b);
  friend Size operator*(int factor, Size size);
  friend Size operator-(const Size& a, const Size& b) { return a + -1 * b; }
  /// Rounds down.
  friend Size operator/(const Size& size, int divisor);
  friend auto operator<=>(const Size&, const Size&) = default;

 private:
  std::map<std::string, int> terms_;
  int constant_ = 0;
  int value_ = 0;
};

}  // namespace axmed::rtl
