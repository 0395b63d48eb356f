/// JSON whose values remember where they stood, so that a message about one can name its line and column.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "support/source.hpp"

namespace axmed {

/// Each accessor throws InputError if the value is of another kind; `what` names the value in the message.
class JsonValue {
 public:
  static constexpr int max_depth = 32;
  static constexpr int max_values = 8'000'000;

  /// The source must outlive the value.
  [[nodiscard]] static JsonValue parse(const Source& source);

  [[nodiscard]] const JsonValue* find(std::string_view key) const;
  [[nodiscard]] const JsonValue& at(std::string_view key) const;
  [[nodiscard]] const std::vector<JsonValue>& array(std::string_view what) const;
  [[nodiscard]] const std::string& string(std::string_view what) const;
  [[nodiscard]] double number(std::string_view what) const;
  [[nodiscard]] std::int64_t integer(std::string_view what) const;
  [[nodiscard]] int integer(std::string_view what, int least, int most) const;
  [[nodiscard]] std::optional<int> optional_integer(std::string_view key, int least, int most) const;

  /// Checks the "format" and "version" keys of one of our own formats.
  void expect_format(std::string_view format, int newest_version) const;

  [[nodiscard]] std::size_t offset() const { return offset_; }
  [[noreturn]] void fail(std::string_view message) const { source_->fail(offset_, message); }

 private:
  friend class JsonBuilder;
  enum class Kind { other, number, string, array, object };

  const Source* source_ = nullptr;
  std::size_t offset_ = 0;
  Kind kind_ = Kind::other;
  double number_ = 0;
  std::string text_;
  std::vector<JsonValue> items_;  ///< In an object, keys and values by turns.
};

/// The text as a JSON string, with its quotes.
[[nodiscard]] std::string json_string(std::string_view text);

}  // namespace axmed
