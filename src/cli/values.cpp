/// The values of flags. They are read here, not by the C library, which takes 010 for 8 and follows the locale.
#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "command.hpp"

namespace axmed::cli {
namespace {

template <class Number>
std::optional<Number> whole_text(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

[[noreturn]] void refuse(const std::string& text, std::string_view wanted) {
  throw InputError(fmt::format("expected {}, not '{}'", wanted, printable(text)));
}

}  // namespace

std::int64_t parse_integer(const std::string& text, std::int64_t least, std::int64_t most) {
  const auto value = whole_text<std::int64_t>(text);
  if (!value || *value < least || *value > most) refuse(text, fmt::format("a whole number from {} to {}", least, most));
  return *value;
}

std::uint64_t parse_count(const std::string& text) {
  if (const auto value = whole_text<std::uint64_t>(text)) return *value;
  const auto value = text.find_first_of("eE") != std::string::npos ? whole_text<double>(text) : std::nullopt;
  if (!value || !(*value >= 0 && *value <= 0x1p53) || *value != std::floor(*value)) {
    refuse(text, "a whole number such as 2000000 or 2e6");
  }
  return static_cast<std::uint64_t>(*value);
}

double parse_amount(const std::string& text) {
  const auto value = whole_text<double>(text);
  if (!value || !std::isfinite(*value) || *value < 0) refuse(text, "a number of 0 or more, with a point for decimals");
  return *value;
}

double parse_share(const std::string& text) {
  const bool percent = text.ends_with('%');
  const auto value = whole_text<double>(std::string_view(text).substr(0, text.size() - (percent ? 1 : 0)));
  if (!value || !(*value >= 0 && *value < 100)) refuse(text, "a share under 100%, such as 30% or 0.3");
  if (!percent && *value == 1) throw InputError("1 could be 1% or 100%; write it with a % sign");
  return percent || *value > 1 ? *value / 100 : *value;
}

int parse_pipeline(const std::string& text) {
  return text == "none" ? 0 : static_cast<int>(parse_integer(text, 0, max_nodes));
}

std::pair<int, int> parse_two(const std::string& text, std::string_view separators, std::string_view example) {
  const std::size_t cut = text.find_first_of(separators);
  const auto first = whole_text<int>(std::string_view(text).substr(0, cut));
  const auto second = whole_text<int>(std::string_view(text).substr(cut == std::string::npos ? text.size() : cut + 1));
  if (!first || !second || *first < 0 || *second < 0) refuse(text, fmt::format("two whole numbers, as in {}", example));
  return {*first, *second};
}

}  // namespace axmed::cli
