/// Splits a certificate into lines, words and numbers, and reports faults with their line.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <string_view>

#include "axmed/error.hpp"

namespace axmed::certificate {

/// No error message contains bytes of the certificate.
class Reader {
 public:
  Reader(std::string_view text, std::string_view name) : name_(name), later_lines_(text) {}

  [[nodiscard]] std::size_t line() const { return line_; }

  [[noreturn]] void fail_at(std::size_t number, std::string_view cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, number, cause));
  }
  [[noreturn]] void fail(std::string_view cause) const { fail_at(line_, cause); }

  void begin_line() {
    ++line_;
    if (later_lines_.empty()) fail("the file ends before the proof is complete");
    const std::size_t end = later_lines_.find('\n');
    if (end == std::string_view::npos) fail("the line does not end with a line feed");
    words_ = later_lines_.substr(0, end);
    later_lines_.remove_prefix(end + 1);
    if (words_.ends_with(' ') || words_.ends_with('\r')) fail("the line ends with a space or a carriage return");
  }

  void end_line() const {
    if (!words_.empty()) fail("the line has too many words");
  }

  void end_file() const {
    if (!later_lines_.empty()) fail_at(line_ + 1, "the file continues after the proof is complete");
  }

  std::string_view word() {
    if (words_.empty()) fail("the line has too few words");
    const std::string_view result = words_.substr(0, words_.find(' '));
    if (result.empty()) fail("the line has an extra space");
    words_.remove_prefix(std::min(result.size() + 1, words_.size()));
    return result;
  }

  /// Reads the given keyword and the word after the keyword, and returns the second word.
  std::string_view word_after(std::string_view keyword) {
    if (word() != keyword) fail(fmt::format("expected the word '{}'", keyword));
    return word();
  }

  /// Converts decimal digits, without a sign or leading zeros, to a number from `low` to `high`.
  [[nodiscard]] int number(std::string_view digits, std::string_view what, int low, int high) const {
    int value = 0;
    const char* const end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    const bool plain = !digits.starts_with('-') && (digits == "0" || !digits.starts_with('0'));
    if (error != std::errc{} || stop != end || !plain || value < low || value > high) {
      fail(fmt::format("{} must be a whole number from {} to {}", what, low, high));
    }
    return value;
  }

 private:
  std::string_view name_;
  std::string_view later_lines_;
  std::string_view words_;  // The part of the current line that has not been read.
  std::size_t line_ = 0;
};

}  // namespace axmed::certificate
