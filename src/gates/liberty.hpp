/// The syntax of Liberty files.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace axmed::liberty {

/// A file's text, whether or not it is gzipped.
[[nodiscard]] std::string unpacked(const std::filesystem::path& path);

/// "kind : value;", "kind (value);" or "kind (value) { body }".
struct Item {
  std::string_view whole;
  std::string_view kind;
  std::string_view value;
  std::string_view body;
};

using Items = std::vector<Item>;

class Reader {
 public:
  Reader(std::string_view text, std::string name) : text_(text), name_(std::move(name)) {}

  /// Throws InputError, with the line of a part of the text.
  [[noreturn]] void fail(std::string_view at, std::string_view cause) const;
  /// The items of a part of the text, without looking into their bodies.
  [[nodiscard]] Items items(std::string_view rest) const;

 private:
  std::string_view take_through(std::string_view& rest, std::string_view closers) const;

  std::string_view text_;
  std::string name_;
};

/// The value of the first item of a kind, or nothing.
[[nodiscard]] std::string_view attribute(const Items& items, std::string_view kind);

}  // namespace axmed::liberty
