/// Text from a user, decoded once, and able to name a place in itself.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "axmed/words.hpp"

namespace axmed {

class Source {
 public:
  /// Takes UTF-8, or UTF-16 or UTF-32 of either byte order. Drops a byte-order mark, ends every line with \n, and makes
  /// typographic spaces and digits plain. Bytes of other code pages, which can only be in comments and titles, become
  /// '?'. Throws InputError for an empty or binary file.
  Source(std::string_view bytes, std::string name);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Blanks all but these lines, which keep their numbers.
  void keep_lines(int first, int last);

  [[nodiscard]] int line_of(std::size_t offset) const;
  /// As file:line:column.
  [[nodiscard]] std::string place(std::size_t offset) const;
  /// Throws InputError.
  [[noreturn]] void fail(std::size_t offset, std::string_view message) const;
  /// What stands at an offset, quoted and safe to print.
  [[nodiscard]] std::string quote(std::size_t offset) const;

 private:
  std::string name_;
  std::string text_;
};

/// A position in a source. Every read first passes white space, and lines or ends of lines that start with '#'.
class Scanner {
 public:
  explicit Scanner(const Source& source, std::size_t start = 0) : source_(source), text_(source.text()), at_(start) {}

  [[nodiscard]] std::size_t offset();
  /// The next character, or 0 at the end.
  [[nodiscard]] char peek() { return offset() < text_.size() ? text_[at_] : '\0'; }
  bool accept(char c);
  /// `purpose` completes "expected 'c' ...".
  void expect(char c, std::string_view purpose);
  /// A whole number, perhaps negative. `what` completes "expected ...".
  [[nodiscard]] std::int64_t integer(std::string_view what);
  /// Likewise, for formats in which a line that was wrapped may end within a number. The digits that start the next
  /// line belong to it, unless `not_before` follows them.
  [[nodiscard]] std::int64_t wrapped_integer(std::string_view what, std::optional<char> not_before = std::nullopt);
  void skip_line() { at_ = text_.find('\n', at_); }
  void skip_while(std::string_view characters);
  [[noreturn]] void fail_expecting(std::string_view what);

 private:
  const Source& source_;
  std::string_view text_;
  std::size_t at_;
};

/// Of ASCII letters alone, in any locale.
[[nodiscard]] inline std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
  return text;
}

inline constexpr std::string_view white_space = " \t\n\v\f";

[[nodiscard]] inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace axmed
