/// The syntax of Liberty files.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace axmed::liberty {

/// "kind : value;", "kind (value);" or "kind (value) { body }".
struct Item {
  std::string_view whole;
  std::string_view kind;
  std::string_view value;
  std::string_view body;
  bool is_simple = false;  ///< Whether it has the first of those forms.
};

using Items = std::vector<Item>;

/// Reads a file, and the files that it names in `include_file`. Items are views of texts that the reader keeps.
class Reader {
 public:
  /// The files may be gzipped.
  explicit Reader(const std::filesystem::path& path);
  /// For a text that is in no file.
  Reader(const std::string& name, std::string_view text) : text_(files_[name] = text) {}

  /// The items at the top level of the file.
  [[nodiscard]] Items items() const { return items(text_); }
  /// The items of a part of a text, without looking into their bodies. An included file's items take its place.
  [[nodiscard]] Items items(std::string_view rest, int include_depth = 0) const;
  /// An item as the synthesis tools can read it: with included files in their places, and expressions in quotes.
  [[nodiscard]] std::string plain_text(const Item& item, int depth = 0) const;
  /// Throws InputError, with the file and the line of a part of a text.
  [[noreturn]] void fail(std::string_view at, std::string_view cause) const;

 private:
  using Files = std::map<std::filesystem::path, std::string>;

  std::string_view load(const std::filesystem::path& path) const;
  [[nodiscard]] const Files::value_type& file_of(std::string_view part) const;
  std::string_view take_through(std::string_view& rest, std::string_view closers) const;

  mutable Files files_;
  std::string_view text_;
};

/// The value of the first item of a kind, or nothing.
[[nodiscard]] std::string_view attribute(const Items& items, std::string_view kind);

}  // namespace axmed::liberty
