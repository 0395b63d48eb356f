/// Parsed JSON in which each value remembers its position in the text, so that an error message can give the value's
/// line and column.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "support/source.hpp"

namespace axmed {

/// A JSON value. Each accessor throws InputError if the value has the wrong type or is out of range. The parameter
/// `what` names the value in the error message.
class JsonValue {
 public:
  static constexpr int max_depth = 32;
  static constexpr int max_values = 8'000'000;

  /// Parses the whole source, which must outlive the result. Comments are allowed. Throws InputError for invalid JSON,
  /// a repeated key or nesting deeper than max_depth, and LimitError for more than max_values values.
  [[nodiscard]] static JsonValue parse(const Source& source);

  /// Returns an object's member, or null if the key is missing.
  [[nodiscard]] const JsonValue* find(std::string_view key) const;
  /// Returns an object's member, and throws InputError if the key is missing.
  [[nodiscard]] const JsonValue& at(std::string_view key) const;
  [[nodiscard]] const std::vector<JsonValue>& array(std::string_view what) const;
  [[nodiscard]] const std::string& string(std::string_view what) const;
  [[nodiscard]] double number(std::string_view what) const;
  [[nodiscard]] std::int64_t integer(std::string_view what) const;
  [[nodiscard]] int integer(std::string_view what, int least, int most) const;
  /// Returns an object's member as an integer from `least` to `most`, or nothing if the key is missing.
  [[nodiscard]] std::optional<int> optional_integer(std::string_view key, int least, int most) const;

  /// Checks the header of one of axmed's own file formats: the key "format" must equal `format`, and the key "version"
  /// must be from 1 to `newest_version`.
  void expect_format(std::string_view format, int newest_version) const;

  /// Returns the byte offset at which the value starts in the source's text.
  [[nodiscard]] std::size_t offset() const { return offset_; }
  /// Throws InputError with the value's place and the message.
  [[noreturn]] void fail(std::string_view message) const { source_->fail(offset_, message); }

 private:
  friend class JsonBuilder;
  enum class Kind { other, number, string, array, object };  ///< `other` is null, true or false.

  const Source* source_ = nullptr;
  std::size_t offset_ = 0;
  Kind kind_ = Kind::other;
  double number_ = 0;
  std::string text_;
  std::vector<JsonValue> items_;  ///< An array's elements, or an object's keys and values in alternation.
};

/// Returns the text as a JSON string literal, escaped and in quotes.
[[nodiscard]] std::string json_string(std::string_view text);

}  // namespace axmed
