/// Implements the parsers of option values. Numbers are read with std::from_chars, because the C library takes 010 for
/// 8 and follows the locale.
#include "driver/values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

#include "axmed/build.hpp"
#include "support/source.hpp"

namespace axmed::options {
namespace {

/// Returns the number in `text`, or nothing unless the whole text is one number.
template <class Number>
std::optional<Number> whole_text(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

[[noreturn]] void refuse(const Value& given, std::string_view wanted) {
  throw InputError(fmt::format("expected {}, not '{}'", wanted, printable(given.text)));
}

}  // namespace

int parse_integer(const Value& given, int least, int most) {
  const auto value = whole_text<int>(given.text);
  if (!value || *value < least || *value > most)
    refuse(given, fmt::format("a whole number from {} to {}", least, most));
  return *value;
}

std::uint64_t parse_count(const Value& given) {
  if (const auto value = whole_text<std::uint64_t>(given.text)) return *value;
  const auto value =
      given.text.find_first_of("eE") != std::string::npos ? whole_text<double>(given.text) : std::nullopt;
  if (!value || !(*value >= 0 && *value <= 0x1p53) || *value != std::floor(*value)) {
    refuse(given, "a whole number such as 2000000 or 2e6");
  }
  return static_cast<std::uint64_t>(*value);
}

double parse_real(const Value& given) {
  const auto value = whole_text<double>(given.text);
  if (!value || (!given.is_number && !std::isfinite(*value))) refuse(given, "a number, with a point for decimals");
  return *value;
}

double parse_amount(const Value& given) {
  const auto value = whole_text<double>(given.text);
  if (!value || !(*value >= 0) || (!given.is_number && std::isinf(*value)))
    refuse(given, "a number of 0 or more, with a point for decimals");
  return *value;
}

double parse_share(const Value& given) {
  if (given.is_number) return parse_amount(given);
  const bool percent = given.text.ends_with('%');
  const auto value = whole_text<double>(given.text.substr(0, given.text.size() - (percent ? 1 : 0)));
  if (!value || !(*value >= 0 && *value < 100)) refuse(given, "a share under 100%, such as 30% or 0.3");
  if (!percent && *value == 1) throw InputError("1 could be 1% or 100%; write it with a % sign");
  return percent || *value > 1 ? *value / 100 : *value;
}

int parse_pipeline(const Value& given) { return given.text == "none" ? 0 : parse_integer(given, 0, max_nodes); }

ValueType parse_type(const Value& given) {
  const std::string& text = given.text;
  using enum ValueType;
  const Spellings<ValueType> plain{{"unsigned char", uint8}, {"signed char", int8},     {"unsigned short", uint16},
                                   {"short", int16},         {"unsigned", uint32},      {"unsigned int", uint32},
                                   {"int", int32},           {"unsigned long", uint64}, {"long", int64}};
  for (const auto& [name, type] : spellings<ValueType>()) {
    if (text == name || text == std::string(name) + "_t") return type;
  }
  for (const auto& [name, type] : plain) {
    if (text == name) return type;
  }
  throw InputError(fmt::format("'{}' is not one of uint8 to int64, int, float and double", printable(text)));
}

std::pair<std::string, std::string> parse_setting(const Value& given) {
  const std::size_t sign = given.text.find('=');
  if (sign == std::string::npos) refuse(given, "NAME=VALUE");
  return {given.text.substr(0, sign), given.text.substr(sign + 1)};
}

std::string parse_file(const Value& given) {
  if (given.text.empty()) throw InputError("the name is empty");
  return given.text;
}

Values split_at_commas(const Values& given) {
  Values parts;
  for (const Value& value : given) {
    std::istringstream words(value.text);
    for (std::string word; std::getline(words, word, ',');) parts.push_back({word, value.is_number});
  }
  return parts;
}

std::vector<double> parse_levels(const Values& given) {
  std::vector<double> levels;
  // For the error message: the first bare number that was read as a fraction (under 1), and the first that was read as
  // a percentage.
  std::array<std::string, 2> bare;
  for (const Value& word : split_at_commas(given)) {
    // A bare 1 means 1% here: the paper's levels start at 1%, and 100% noise is not worth studying.
    const double level = levels.emplace_back(parse_share(word.text == "1" && !word.is_number ? Value{"1%"} : word));
    if (word.is_number || level == 0 || word.text.ends_with('%')) continue;
    std::string& first = bare[parse_amount(word) < 1 ? 0 : 1];
    if (first.empty()) first = fmt::format("{} would be {:g}%", word.text, 100 * level);
  }
  if (!bare[0].empty() && !bare[1].empty())
    throw InputError(fmt::format("{}, but {}; write each with a % sign", bare[0], bare[1]));
  return levels;
}

Binding positive(std::string kind, int& member, int most) {
  Binding binding =
      number(std::move(kind), member, [most](const Value& given) { return parse_integer(given, 1, most); });
  binding.preset.clear();
  return binding;
}

Binding share(double& member) {
  Binding binding = parsed("SHARE", member, parse_share);
  binding.preset = fmt::format("{:g}%", 100 * member);
  return binding;
}

Binding window(std::optional<Window>& member) {
  Binding binding = pair("WxH", "5x5", [&member](int width, int height) {
    member = Window{width, height};
    check_window({width, height});
  });
  binding.changed = watching(member);
  return binding;
}

Binding stack_window(std::optional<Window>& member, std::optional<int>& depth) {
  Binding binding = pair("WxH[xD]", "5x5", [&member](int width, int height) { member = Window{width, height}; });
  binding.read = [read = binding.read, &depth](Values given) {
    const std::string text = lower_case(given.at(0).text);
    if (const std::size_t cut = text.rfind('x'); cut != text.find('x')) {
      depth = whole_text<int>(text.substr(cut + 1));
      if (depth.value_or(0) < 1) refuse(given[0], "two or three whole numbers, as in 5x5 or 5x5x3");
      given[0].text.resize(cut);
    }
    read(given);
  };
  binding.changed = watching(member);
  return binding;
}

Binding pair(std::string kind, std::string_view example, const std::function<void(int, int)>& set) {
  const char joint = example[example.find_first_not_of("0123456789")];
  const auto read = [=](const Values& given) {
    const std::string text = lower_case(given.at(0).text);
    const std::size_t cut = text.find(joint);
    const int first = whole_text<int>(text.substr(0, cut)).value_or(-1);
    const int second =
        cut != std::string::npos || joint == '-' ? whole_text<int>(text.substr(cut + 1)).value_or(-1) : -1;
    if (first < 0 || second < 0) refuse(given[0], fmt::format("two whole numbers, as in {}", example));
    set(first, second);
  };
  return {.kind = std::move(kind), .read = read, .joint = joint};
}

}  // namespace axmed::options

double axmed::period_ns_of(const std::string& clock) {
  double amount = 0;
  const std::size_t cut = std::from_chars(clock.data(), clock.data() + clock.size(), amount).ptr - clock.data();
  std::string unit = clock.substr(std::min(clock.find_first_not_of(' ', cut), clock.size()));
  for (char& c : unit) c = static_cast<char>(c | 0x20);
  // A positive scale converts a period to ns. A negative scale marks a frequency, whose period is -scale / amount ns.
  for (const auto& [name, scale] :
       {std::pair{"ps", 1e-3}, {"ns", 1}, {"us", 1e3}, {"hz", -1e9}, {"khz", -1e6}, {"mhz", -1e3}, {"ghz", -1}}) {
    if (unit == name && amount > 0 && std::isfinite(amount)) return scale > 0 ? amount * scale : -scale / amount;
  }
  throw InputError(fmt::format("expected a frequency or a period with its unit, as in 148.5MHz or 1.1ns, not '{}'",
                               printable(clock)));
}
