/// Text from a user, decoded once to UTF-8, with the means to report an error at a line and column; and a scanner for
/// parsing such text.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "axmed/words.hpp"

namespace axmed {

/// A decoded text and its name. Every offset is a byte offset into text(), not into the original file.
class Source {
 public:
  /// Decodes UTF-8, or UTF-16 or UTF-32 of either byte order. Removes byte-order marks and Markdown code fences,
  /// converts every line end to \n, and replaces typographic spaces and digits with plain ones. Bytes of other code
  /// pages, which can only be in comments and titles, become '?'. Throws InputError for an empty or binary file, and
  /// LimitError for more than max_text_bytes.
  Source(std::string_view bytes, std::string name);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::string& name() const { return name_; }

  /// Replaces everything outside the lines `first` to `last` with spaces, so that the kept lines keep their numbers.
  /// Lines count from 1. Throws InputError if only white space is left.
  void keep_lines(int first, int last);

  [[nodiscard]] int line_of(std::size_t offset) const;
  /// Returns the position of an offset as "name:line:column".
  [[nodiscard]] std::string place(std::size_t offset) const;
  /// Throws InputError with the offset's place and the message.
  [[noreturn]] void fail(std::size_t offset, std::string_view message) const;
  /// Returns a short excerpt of the text at an offset, in quotes and safe to print, for use in a message. At the end of
  /// a line or of the file, returns words that say so.
  [[nodiscard]] std::string quote(std::size_t offset) const;

 private:
  std::string name_;
  std::string text_;
};

/// A cursor that reads tokens from a Source. Every read first skips white space and comments, which run from '#' to the
/// end of the line. Unexpected text causes an InputError that gives the place.
class Scanner {
 public:
  explicit Scanner(const Source& source, std::size_t start = 0) : source_(source), text_(source.text()), at_(start) {}

  /// Skips white space and comments, and returns the offset of the next token.
  [[nodiscard]] std::size_t offset();
  /// Returns the next character without consuming it, or 0 at the end of the text.
  [[nodiscard]] char peek() { return offset() < text_.size() ? text_[at_] : '\0'; }
  /// Consumes the next character if it is `c`, and returns whether it was.
  bool accept(char c);
  /// Consumes the character `c`, or throws. `purpose` completes the message "expected 'c' ...".
  void expect(char c, std::string_view purpose);
  /// Reads a whole number, which may be negative. `what` completes the message "expected ...".
  [[nodiscard]] std::int64_t integer(std::string_view what);
  /// Like integer(), for formats in which line wrapping may have split a number. If a number that is not negative ends
  /// its line, the digits that start the next line continue the number, unless the character `not_before` follows them.
  [[nodiscard]] std::int64_t wrapped_integer(std::string_view what, std::optional<char> not_before = std::nullopt);
  void skip_line() { at_ = text_.find('\n', at_); }
  void skip_while(std::string_view characters);
  /// Throws InputError with the message "expected <what>, but found <the next text>".
  [[noreturn]] void fail_expecting(std::string_view what);

 private:
  const Source& source_;
  std::string_view text_;
  std::size_t at_;
};

/// Converts the ASCII letters to lower case and leaves all other bytes alone, whatever the locale.
[[nodiscard]] inline std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
  return text;
}

inline constexpr std::string_view white_space = " \t\n\v\f";

[[nodiscard]] inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace axmed
