/// Arithmetic on sizes, and their text. Terms that cancel are removed, so that equal sums compare equal.
#include "rtl/size.hpp"

#include <fmt/format.h>

namespace axmed::rtl {

bool Size::is_name() const {
  return constant_ == 0 && terms_.size() == 1 && terms_.begin()->second == 1 && !terms_.begin()->first.starts_with('(');
}

std::string Size::text() const {
  std::string text;
  for (const auto& [name, factor] : terms_) {
    text += factor < 0 ? "-" : text.empty() ? "" : "+";
    text += std::abs(factor) == 1 ? name : fmt::format("{}*{}", std::abs(factor), name);
  }
  if (text.empty()) return std::to_string(constant_);
  return constant_ == 0 ? text : fmt::format("{}{:+}", text, constant_);
}

std::string Size::operand() const { return is_fixed() || is_name() ? text() : "(" + text() + ")"; }

Size operator+(Size a, const Size& b) {
  for (const auto& [name, factor] : b.terms_) {
    if ((a.terms_[name] += factor) == 0) a.terms_.erase(name);
  }
  a.constant_ += b.constant_;
  a.value_ += b.value_;
  return a;
}

Size operator*(int factor, Size size) {
  if (factor == 0) return 0;
  for (auto& term : size.terms_) term.second *= factor;
  size.constant_ *= factor;
  size.value_ *= factor;
  return size;
}

Size operator/(const Size& size, int divisor) {
  if (divisor == 1) return size;
  if (size.is_fixed()) return size.value_ / divisor;
  // A quotient is not a linear term, so its whole text becomes a new name.
  return {fmt::format("({}/{})", size.operand(), divisor), size.value_ / divisor};
}

}  // namespace axmed::rtl
