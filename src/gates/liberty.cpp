/// A lazy parser for Liberty. items() splits one level of the text and only finds the end of each group, so a group's
/// body is parsed only when a caller asks for it.
#include "gates/liberty.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "axmed/words.hpp"
#include "support/ensure.hpp"
#include "support/files.hpp"

namespace axmed::liberty {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t largest_file = std::size_t{2} << 30;  // In bytes.
constexpr int deepest_nesting = 32;                         // Of groups, and of included files.

/// Returns the length of the comment at the start of `text`, or 0 if no comment starts there.
std::size_t comment_length(std::string_view text) {
  if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
  return text.starts_with("/*") ? std::min(text.find("*/", 2), text.size() - 2) + 2 : 0;
}

/// Removes white space, line continuations, comments and the characters in `also` from the start of `text`.
std::string_view trimmed(std::string_view text, std::string_view also = "") {
  while (!text.empty()) {
    const bool space = std::string_view(" \t\r\n\\\x1a").find(text[0]) != npos || also.find(text[0]) != npos;
    const std::size_t length = space ? 1 : comment_length(text);
    if (length == 0) break;
    text.remove_prefix(length);
  }
  return text;
}

std::string_view unquoted(std::string_view text) {
  text = trimmed(text, "\"");
  return text.substr(0, text.find_last_not_of(" \t\r\n\"") + 1);
}

/// Returns a file's text, decompressed if the file is gzipped.
std::string unpacked(const std::filesystem::path& path) {
  std::string bytes = read_file(path, largest_file);
  if (!bytes.starts_with("\x1f\x8b")) return bytes;
  z_stream stream{.next_in = reinterpret_cast<Bytef*>(bytes.data()), .avail_in = static_cast<uInt>(bytes.size())};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> end(&stream, inflateEnd);
  std::string text;
  std::array<char, 1 << 16> buffer{};
  // A gzip file may hold several streams, one after another.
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

}  // namespace

Reader::Reader(const std::filesystem::path& path) : text_(load(path)) {}

std::string_view Reader::load(const std::filesystem::path& path) const {
  if (const auto known = files_.find(path); known != files_.end()) return known->second;
  std::string text = unpacked(path);
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  std::erase(text, '\r');
  return files_[path] = std::move(text);
}

const Reader::Files::value_type& Reader::file_of(std::string_view part) const {
  const auto found = std::ranges::find_if(files_, [&](const auto& file) {
    const std::less_equal<const char*> in_order;
    return in_order(file.second.data(), part.data()) && in_order(part.data(), file.second.data() + file.second.size());
  });
  ensure(found != files_.end(), "an item is a part of a file that was read");
  return *found;
}

void Reader::fail(std::string_view at, std::string_view cause) const {
  const auto& [path, text] = file_of(at);
  throw InputError(fmt::format("{}:{}: {}", path.string(), 1 + std::count(text.data(), at.data(), '\n'), cause));
}

std::string Reader::plain_text(const Item& item, int depth) const {
  if (item.is_simple && item.whole.find('"') == npos && item.value.find_first_of("!&|^*'() \t") != npos)
    return fmt::format("{} : \"{}\";\n", item.kind, item.value);
  if (item.body.empty()) return std::string(item.whole) + "\n";
  if (depth == deepest_nesting) fail(item.whole, "groups are nested too deeply; does a file include itself?");
  std::string text = std::string(item.whole.data(), item.body.data()) + "\n";
  for (const Item& inner : items(item.body)) text += plain_text(inner, depth + 1);
  return text + "}\n";
}

Items Reader::items(std::string_view rest, int include_depth) const {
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
    // A comment may follow a value that has no quotes and no semicolon.
    if (simple && std::find(start, rest.data(), '"') == rest.data())
      item.value = unquoted(item.value.substr(0, std::min(item.value.find("/*"), item.value.find("//"))));
    if (!simple && trimmed(rest).starts_with('{')) item.body = take_through(rest = trimmed(rest), "}");
    if (!simple && rest.starts_with(';')) rest.remove_prefix(1);
    item.whole = {start, rest.data()};
    item.is_simple = simple;
    if (item.kind != "include_file") {
      list.push_back(item);
      continue;
    }
    const std::filesystem::path path = (file_of(item.whole).first.parent_path() / item.value).lexically_normal();
    if (std::error_code error; !std::filesystem::is_regular_file(path, error))
      fail(item.whole, fmt::format("there is no file {} to include", printable(path.string())));
    if (include_depth == deepest_nesting) fail(item.whole, "files are nested too deeply; does one include itself?");
    std::ranges::copy(items(load(path), include_depth + 1), std::back_inserter(list));
  }
  return list;
}

/// Consumes the opening character of `rest` and everything through the first of `closers`, and returns the text between
/// the two. A closer does not count within quotes, comments or nested braces, or at the end of a continued line. The
/// enclosing group's '}' also ends the text, but is not consumed.
std::string_view Reader::take_through(std::string_view& rest, std::string_view closers) const {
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

std::string_view attribute(const std::vector<Item>& items, std::string_view kind) {
  const auto found = std::ranges::find(items, kind, &Item::kind);
  return found == items.end() ? "" : found->value;
}

}  // namespace axmed::liberty
