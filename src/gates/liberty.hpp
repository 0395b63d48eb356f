/// Parses the syntax of Liberty files, the format of standard-cell libraries. cell.hpp gives the items their meaning.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace axmed::liberty {

/// One statement of a Liberty file. It is a simple attribute, "kind : value;", a complex attribute, "kind (value);", or
/// a group, "kind (value) { body }".
struct Item {
  std::string_view whole;  ///< The text of the whole statement.
  std::string_view kind;
  std::string_view value;
  std::string_view body;
  bool is_simple = false;  ///< Whether the item is a simple attribute.
};

using Items = std::vector<Item>;

/// Reads a Liberty file, and the files that it names in `include_file`. The Reader keeps the text of every file, and
/// Items are views of those texts, so an Item is valid only while its Reader exists.
class Reader {
 public:
  /// The files may be gzipped.
  explicit Reader(const std::filesystem::path& path);
  /// Reads a text that is already in memory. `name` stands for the file in messages.
  Reader(const std::string& name, std::string_view text) : text_(files_[name] = text) {}

  /// Returns the items at the top level of the file.
  [[nodiscard]] Items items() const { return items(text_); }
  /// Splits `rest`, such as a group's body, into items. The bodies of those items are not parsed. An `include_file`
  /// item is replaced by the items of the file that it names.
  [[nodiscard]] Items items(std::string_view rest, int include_depth = 0) const;
  /// Returns an item as text that the synthesis tools can read: included files are inlined, and expressions are put in
  /// quotes.
  [[nodiscard]] std::string plain_text(const Item& item, int depth = 0) const;
  /// Throws InputError with the file and the line of `at`, which must be a view of one of the Reader's texts.
  [[noreturn]] void fail(std::string_view at, std::string_view cause) const;

 private:
  using Files = std::map<std::filesystem::path, std::string>;

  /// Returns a file's text without a byte-order mark or carriage returns. Each file is read only once.
  std::string_view load(const std::filesystem::path& path) const;
  /// Returns the file whose text contains `part`.
  [[nodiscard]] const Files::value_type& file_of(std::string_view part) const;
  std::string_view take_through(std::string_view& rest, std::string_view closers) const;

  mutable Files files_;
  std::string_view text_;  ///< The text of the main file.
};

/// Returns the value of the first item of this kind, or an empty string if there is no such item.
[[nodiscard]] std::string_view attribute(const Items& items, std::string_view kind);

}  // namespace axmed::liberty
