/// Implements the two functions of axmed/words.hpp that make text safe to show: replacing control characters, and
/// quoting for a shell.
#include "axmed/words.hpp"

#include <algorithm>

namespace axmed {

std::string printable(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(
      result, [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return result;
}

std::string shell_word(std::string_view text) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,%=@";
  if (!text.empty() && text.find_first_not_of(plain) == std::string_view::npos) return std::string(text);
  // Within single quotes, a single quote is written by closing the quotes, giving it in double quotes, and reopening.
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('"'"')" : std::string(1, c);
  return word + "'";
}

}  // namespace axmed
