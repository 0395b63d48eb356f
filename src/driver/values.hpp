/// Parsers for the values of options, and the bindings that store a parsed value in the member that an option sets.
#pragma once

#include <functional>
#include <variant>

#include "axmed/export.hpp"
#include "axmed/words.hpp"

namespace axmed::options {

/// A word of the command line, or an argument from Python.
struct Value {
  std::string text;
  bool is_number = false;  ///< If set, `text` is a Python number as Python prints it, and is taken literally.
  std::variant<std::monostate, Image, Network> object;  ///< An image or a network that is given as an object.
};
using Values = std::vector<Value>;

/// Connects an option to the member that it sets. A binding refers to the member, which must outlive the binding.
struct Binding {
  /// How many values an option takes. A switch (`none`) has no value on the command line, and is read as "1" or "0". A
  /// `repeated` option takes one value each time it appears, and a `many` option takes several values at once.
  enum Count { none, one, repeated, many };

  std::string kind;  ///< How the help shows a value.
  Count count = one;
  std::function<void(const Values&)> read;  ///< Parses and stores the values. Throws InputError.
  /// Whether the member has changed since it was bound.
  std::function<bool()> changed = [] { return false; };
  std::string preset;     ///< The default, for the help.
  bool numeric = false;   ///< Whether Python must give a number.
  bool whole = false;     ///< Whether that number must be an integer.
  char joint = 0;         ///< The separator between the two numbers of a pair.
  bool has_rows = false;  ///< Whether Python may give an array, which is read as rows of 0 and 1.
};

/// Parses an integer from `least` to `most`. Like the other number parsers, it ignores the locale, and throws
/// InputError unless the whole text is valid.
[[nodiscard]] int parse_integer(const Value& given, int least, int most);
/// Parses a whole number of 0 or more, which may have an exponent, as in 2e6.
[[nodiscard]] std::uint64_t parse_count(const Value& given);
/// Parses a real number of 0 or more.
[[nodiscard]] double parse_amount(const Value& given);
/// Parses a real number, which may be negative.
[[nodiscard]] double parse_real(const Value& given);
/// Parses a fraction: the texts 30%, 30 and 0.3 all give 0.3. A number from Python is taken literally.
[[nodiscard]] double parse_share(const Value& given);
/// Parses the number of levels between pipeline registers. The word "none" gives 0.
[[nodiscard]] int parse_pipeline(const Value& given);
/// Parses the name of a value type, in axmed's spelling (uint8) or in C's (uint8_t, unsigned char).
[[nodiscard]] ValueType parse_type(const Value& given);
/// Splits NAME=VALUE at the first equals sign.
[[nodiscard]] std::pair<std::string, std::string> parse_setting(const Value& given);
[[nodiscard]] inline std::string parse_text(const Value& given) { return given.text; }
[[nodiscard]] std::string parse_file(const Value& given);
/// Splits each value at its commas, so that "a,b" means the same as the two words "a" and "b".
[[nodiscard]] Values split_at_commas(const Values& given);
/// Parses a list of noise levels as fractions. A bare word under 1 is a fraction, and any other bare word is a
/// percentage. A list that mixes these two forms is refused as ambiguous.
[[nodiscard]] std::vector<double> parse_levels(const Values& given);

/// Returns a function for Binding::changed, which tells whether `member` differs from its value now.
template <class Member>
[[nodiscard]] std::function<bool()> watching(const Member& member) {
  return [&member, was = member] { return member != was; };
}

/// Binds an option that stores parse(value) in `member`.
template <class Member, class Parse>
[[nodiscard]] Binding parsed(std::string kind, Member& member, Parse parse) {
  Binding binding{std::move(kind), Binding::one,
                  [&member, parse = std::move(parse)](const Values& given) { member = parse(given.at(0)); }};
  if constexpr (std::equality_comparable<Member>) binding.changed = watching(member);
  return binding;
}

/// Like parsed(), for an option to which Python must give a number.
template <class Member, class Parse>
[[nodiscard]] Binding number(std::string kind, Member& member, Parse parse) {
  Binding binding = parsed(std::move(kind), member, parse);
  binding.numeric = true;
  binding.whole = std::is_integral_v<decltype(parse(Value()))>;
  if constexpr (std::is_integral_v<Member>) binding.preset = std::to_string(member);
  return binding;
}

/// Binds an integer from `least` to `most`. If the default is 0, Python may also give 0, as in threads=0.
template <class Member>
[[nodiscard]] Binding integer(std::string kind, Member& member, int least, int most) {
  return number(std::move(kind), member, [=, was = member](const Value& given) {
    return given.is_number && given.text == "0" && was == 0 ? 0 : parse_integer(given, least, most);
  });
}

/// Binds a count from 1 to `most`, whose member is 0 while the option is not given.
[[nodiscard]] Binding positive(std::string kind, int& member, int most);

/// Binds a switch. Turning the switch on sets `member` to `meaning`.
template <class Member>
[[nodiscard]] Binding flag(Member& member, bool meaning = true) {
  Binding binding = parsed("", member, [meaning](const Value& given) { return (given.text == "1") == meaning; });
  binding.count = Binding::none;
  return binding;
}

/// Binds an option whose value is one of the words in `names`.
template <class Choice, class Member>
[[nodiscard]] Binding choice(Member& member, const Spellings<Choice>& names = spellings<Choice>()) {
  Binding binding = parsed("", member, [names](const Value& given) { return spelt(given.text, names); });
  for (const auto& [name, value] : names) {
    binding.kind.append(binding.kind.empty() ? "" : "|").append(name);
    if (binding.preset.empty() && member == value) binding.preset = name;
  }
  return binding;
}

template <class Item, class Parse>
[[nodiscard]] Binding list(std::string kind, Binding::Count count, std::vector<Item>& member, Parse parse) {
  const auto read = [&member, parse](const Values& given) {
    member.clear();
    for (const Value& value : given) member.emplace_back(parse(value));
  };
  return {std::move(kind), count, read, [&member] { return !member.empty(); }};
}

[[nodiscard]] Binding share(double& member);
/// Binds a window size, WxH, which must pass check_window().
[[nodiscard]] Binding window(std::optional<Window>& member);
/// Binds a window of any size, WxH or WxHxD.
[[nodiscard]] Binding stack_window(std::optional<Window>& member, std::optional<int>& depth);
/// Binds two whole numbers that are written like `example`, such as "5x5". The first character of `example` that is not
/// a digit is the separator. If the separator is '-', a single number stands for both numbers.
[[nodiscard]] Binding pair(std::string kind, std::string_view example, const std::function<void(int, int)>& set);

}  // namespace axmed::options
