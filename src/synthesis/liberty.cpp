#include "synthesis/liberty.hpp"

#include <fmt/core.h>
#include <fnmatch.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <memory>
#include <set>

#include "support/files.hpp"
#include "support/source.hpp"

namespace axmed {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t largest_file = std::size_t{2} << 30;

/// A file's text, whether or not it is gzipped.
std::string unpacked(const std::filesystem::path& path) {
  std::string bytes = read_file(path, largest_file);
  if (!bytes.starts_with("\x1f\x8b")) return bytes;
  z_stream stream{.next_in = reinterpret_cast<Bytef*>(bytes.data()), .avail_in = static_cast<uInt>(bytes.size())};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> end(&stream, inflateEnd);
  std::string text;
  std::array<char, 1 << 16> buffer{};
  for (int status = Z_OK; status != Z_STREAM_END || (stream.avail_in > 0 && inflateReset(&stream) == Z_OK);) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(fmt::format("{}: byte {}: the gzip file is damaged or cut short", path.string(),
                                   bytes.size() - stream.avail_in));
    }
    text.append(buffer.data(), buffer.size() - stream.avail_out);
    if (text.size() > largest_file) throw LimitError(fmt::format("{}: unpacked, it is over 2 GiB", path.string()));
  }
  return text;
}

/// "kind : value;", "kind (value);" or "kind (value) { body }".
struct Item {
  std::string_view whole;
  std::string_view kind;
  std::string_view value;
  std::string_view body;
};

class Reader {
 public:
  Reader(std::string_view text, std::string name) : text_(text), name_(std::move(name)) {}

  [[noreturn]] void fail(std::string_view at, std::string_view cause) const {
    const auto line = 1 + std::count(text_.data(), at.data(), '\n');
    throw InputError(fmt::format("{}:{}: {}", name_, line, cause));
  }

  /// The items of a part of the text, without looking into their bodies.
  [[nodiscard]] std::vector<Item> items(std::string_view rest) const {
    std::vector<Item> list;
    for (rest = trimmed(rest, ";"); !rest.empty(); rest = trimmed(rest, ";")) {
      const char* start = rest.data();
      Item item{.kind = rest.substr(0, rest.find_first_of(" \t\r\n:({}\\"))};
      rest = trimmed(rest.substr(item.kind.size()));
      if (item.kind.empty() || !(rest.starts_with(':') || rest.starts_with('('))) {
        fail(item.kind, "this is not Liberty: expected a name, and then ':' or '('");
      }
      const bool simple = rest[0] == ':';
      item.value = unquoted(take_through(rest, simple ? ";\n" : ")"));
      if (!simple && trimmed(rest).starts_with('{')) item.body = take_through(rest = trimmed(rest), "}");
      if (!simple && rest.starts_with(';')) rest.remove_prefix(1);
      item.whole = {start, rest.data()};
      list.push_back(item);
    }
    return list;
  }

 private:
  static std::size_t comment_length(std::string_view text) {
    if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
    return text.starts_with("/*") ? std::min(text.find("*/", 2), text.size() - 2) + 2 : 0;
  }

  static std::string_view trimmed(std::string_view text, std::string_view also = "") {
    while (!text.empty()) {
      const bool space = std::string_view(" \t\r\n\\\x1a").find(text[0]) != npos || also.find(text[0]) != npos;
      const std::size_t length = space ? 1 : comment_length(text);
      if (length == 0) break;
      text.remove_prefix(length);
    }
    return text;
  }

  static std::string_view unquoted(std::string_view text) {
    text = trimmed(text, "\"");
    return text.substr(0, text.find_last_not_of(" \t\r\n\"") + 1);
  }

  /// Takes an opening character and all up to one of `closers`, and returns what is between.
  std::string_view take_through(std::string_view& rest, std::string_view closers) const {
    int depth = 0;
    for (std::size_t i = 1; i < rest.size(); ++i) {
      const char c = rest[i];
      if (depth == 0 && (closers.find(c) != npos || c == '}')) {
        const std::string_view inside = rest.substr(1, i - 1);
        rest.remove_prefix(closers.find(c) != npos ? i + 1 : i);
        return inside;
      }
      depth += c == '{' ? 1 : c == '}' ? -1 : 0;
      if (c == '"') i = std::min(rest.find('"', i + 1), rest.size());
      if (c == '/') i += std::max<std::size_t>(comment_length(rest.substr(i)), 1) - 1;
      if (c == '\\') i = std::min(rest.find('\n', i), rest.size());
    }
    if (rest[0] != ':') fail(rest, fmt::format("this '{}' is never closed; the file may be cut short", rest[0]));
    const std::string_view inside = rest.substr(1);
    rest.remove_prefix(rest.size());
    return inside;
  }

  std::string_view text_;
  std::string name_;
};

std::string_view attribute(const std::vector<Item>& items, std::string_view kind) {
  const auto found = std::ranges::find(items, kind, &Item::kind);
  return found == items.end() ? "" : found->value;
}

enum class Drives { well, inverted, not_at_all };

Drives how_it_drives(const Reader& reader, const std::vector<Item>& cell) {
  std::vector<std::string> inputs;
  std::vector<std::string> functions;
  for (const Item& item : cell) {
    if (item.kind.starts_with("is_") || item.kind == "pad_cell") return Drives::not_at_all;  // As is_level_shifter.
    if (item.kind != "pin") continue;
    const std::vector<Item> pin = reader.items(item.body);
    if (!attribute(pin, "three_state").empty()) return Drives::not_at_all;
    if (attribute(pin, "direction") == "input") inputs.emplace_back(item.value);
    if (attribute(pin, "direction") == "output") functions.emplace_back(attribute(pin, "function"));
  }
  if (inputs.size() != 1 || functions.size() != 1) return Drives::not_at_all;
  std::erase_if(functions[0], [](char c) { return c == '(' || c == ')' || c == ' '; });
  if (functions[0] == inputs[0]) return Drives::well;
  return functions[0] == "!" + inputs[0] || functions[0] == inputs[0] + "'" ? Drives::inverted : Drives::not_at_all;
}

/// A pattern is for the whole name, or for what follows a library's prefix such as sky130_fd_sc_hd__.
bool matches(const std::string& pattern, const std::string& name) {
  const std::size_t prefix = name.find("__");
  return fnmatch(pattern.c_str(), name.c_str(), 0) == 0 ||
         (prefix != npos && fnmatch(pattern.c_str(), name.c_str() + prefix + 2, 0) == 0);
}

class Merger {
 public:
  explicit Merger(const Target& target) : target_(target), unmatched_(target.dont_use.begin(), target.dont_use.end()) {}

  CellLibrary merge() {
    for (const std::filesystem::path& path : target_.liberty) add_file(path);
    library_.usable = "library (cells) {\n" + heading_ + cells_ + "}\n";
    for (const std::string& pattern : unmatched_) {
      if (target_.on_note) target_.on_note(fmt::format("no cell to leave out matches '{}'", printable(pattern)));
    }
    return std::move(library_);
  }

 private:
  void add_file(const std::filesystem::path& path) {
    std::string& text = library_.files.emplace_back(unpacked(path));
    if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
    std::erase(text, '\r');
    const Reader reader(text, path.string());
    const std::vector<Item> top = reader.items(text);
    if (top.size() != 1 || top[0].kind != "library") {
      reader.fail(top.empty() ? text : top.back().whole, "a Liberty file holds one library (...) { ... }");
    }
    for (const Item& item : reader.items(top[0].body)) {
      if (item.kind == "cell") {
        add_cell(reader, item);
        continue;
      }
      // Later files add their templates, and must agree on the unit of time.
      const std::string key = fmt::format("{} {}", item.kind, item.body.empty() ? "" : item.value);
      const auto [known, fresh] = settings_.emplace(key, item.value);
      if (fresh || library_.files.size() == 1) heading_ += std::string(item.whole) + "\n";
      if (item.kind == "time_unit" && known->second != item.value) {
        reader.fail(item.whole,
                    fmt::format("the unit of time differs from the first file's, {}", printable(known->second)));
      }
    }
  }

  void add_cell(const Reader& reader, const Item& item) {
    const std::string name(item.value);
    const std::vector<Item> cell = reader.items(item.body);
    bool banned = attribute(cell, "dont_use") == "true";
    for (const std::string& pattern : target_.dont_use) {
      if (!matches(pattern, name)) continue;
      banned = true;
      unmatched_.erase(pattern);
    }
    const std::string_view size = attribute(cell, "area");
    double area = 0;
    std::from_chars(size.data(), size.data() + size.size(), area);
    if (banned || !library_.areas.emplace(name, area).second) return;
    cells_ += std::string(item.whole) + "\n";

    // The name goes into ABC's constraints, so it must be a plain one.
    const std::pair merit{how_it_drives(reader, cell), area};
    if (merit.first == Drives::not_at_all || shell_word(name) != name || !(merit < best_driver_)) return;
    best_driver_ = merit;
    library_.driver = name;
  }

  const Target& target_;
  std::set<std::string> unmatched_;
  std::map<std::string, std::string> settings_;
  std::string heading_;
  std::string cells_;
  std::pair<Drives, double> best_driver_{Drives::not_at_all, 0};
  CellLibrary library_;
};

}  // namespace

CellLibrary read_cells(const Target& target) {
  if (!target.liberty.empty()) return Merger(target).merge();
  Target usual = target;
  usual.liberty = {"/usr/share/qflow/tech/osu018/osu018_stdcells.lib"};
  if (std::error_code error; std::filesystem::exists(usual.liberty[0], error)) return Merger(usual).merge();
  throw SystemError("the default Liberty file is missing; install the package qflow-tech-osu018, or name another");
}

}  // namespace axmed
