/// The kinds of value that an option can have, each bound to the member that it sets.
#pragma once

#include <functional>
#include <variant>

#include "axmed/export.hpp"
#include "axmed/words.hpp"

namespace axmed::options {

/// A word of the command line, or an argument from Python.
struct Value {
  std::string text;
  bool is_number = false;  ///< Then the text is as Python prints it, and stands for just that number.
  std::variant<std::monostate, Image, Network> object;
};
using Values = std::vector<Value>;

struct Binding {
  /// A switch has no value on the command line, and is read as "1" or "0". A repeated option has one each time.
  enum Count { none, one, repeated, many };

  std::string kind;  ///< How the help shows a value.
  Count count = one;
  std::function<void(const Values&)> read;  ///< Throws InputError.
  std::function<bool()> changed;            ///< Whether the member is no longer as it was bound.
  std::string preset;                       ///< The default, for the help.
  bool numeric = false;                     ///< Whether Python must give a number.
  char joint = 0;                           ///< What stands between the two numbers of a pair.
  bool has_rows = false;                    ///< Whether Python may give an array, for its rows of 0 and 1.
};

/// Each of these takes the whole text or throws InputError, in any locale.
[[nodiscard]] int parse_integer(const Value& given, int least, int most);
[[nodiscard]] std::uint64_t parse_count(const Value& given);
[[nodiscard]] double parse_amount(const Value& given);
/// It may also be negative.
[[nodiscard]] double parse_real(const Value& given);
/// 30%, 30 and 0.3 are all 0.3.
[[nodiscard]] double parse_share(const Value& given);
/// Levels between registers, or 0 for none.
[[nodiscard]] int parse_pipeline(const Value& given);
/// Ours, or as C spells them.
[[nodiscard]] ValueType parse_type(const Value& given);
/// NAME=VALUE.
[[nodiscard]] std::pair<std::string, std::string> parse_setting(const Value& given);
[[nodiscard]] inline std::string parse_text(const Value& given) { return given.text; }
[[nodiscard]] std::string parse_file(const Value& given);
/// Words may also be joined by commas.
[[nodiscard]] Values split_at_commas(const Values& given);
[[nodiscard]] std::vector<double> parse_levels(const Values& given);

template <class Member, class Parse>
[[nodiscard]] Binding parsed(std::string kind, Member& member, Parse parse) {
  Binding binding{std::move(kind), Binding::one,
                  [&member, parse](const Values& given) { member = parse(given.at(0)); }};
  if constexpr (std::equality_comparable<Member>) binding.changed = [&member, was = member] { return member != was; };
  return binding;
}

template <class Member, class Parse>
[[nodiscard]] Binding number(std::string kind, Member& member, Parse parse) {
  Binding binding = parsed(std::move(kind), member, parse);
  binding.numeric = true;
  if constexpr (std::is_integral_v<Member>) binding.preset = std::to_string(member);
  return binding;
}

/// From Python it may also be given its default, as in threads=0.
template <class Member>
[[nodiscard]] Binding integer(std::string kind, Member& member, int least, int most) {
  return number(std::move(kind), member, [=, was = member](const Value& given) -> Member {
    return given.is_number && given.text == "0" && was == 0 ? 0 : parse_integer(given, least, most);
  });
}

template <class Member>
[[nodiscard]] Binding flag(Member& member, bool meaning = true) {
  Binding binding = parsed("", member, [meaning](const Value& given) { return (given.text == "1") == meaning; });
  binding.count = Binding::none;
  return binding;
}

template <class Choice, class Member>
[[nodiscard]] Binding choice(Member& member, const Spellings<Choice>& names = spellings<Choice>()) {
  Binding binding = parsed("", member, [names](const Value& given) { return spelt(given.text, names); });
  for (const auto& entry : names) binding.kind.append(binding.kind.empty() ? "" : "|").append(entry.first);
  if constexpr (std::is_enum_v<Member>) binding.preset = spelling(member);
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
[[nodiscard]] Binding window(std::optional<Window>& member, bool of_any_size = false);
/// Two numbers, as in the example. Its one other character joins them, and one number alone is both if that is '-'.
[[nodiscard]] Binding pair(std::string kind, std::string_view example, const std::function<void(int, int)>& set);

}  // namespace axmed::options
