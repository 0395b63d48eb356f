#include "gates/liberty.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "support/files.hpp"

namespace axmed::liberty {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::size_t largest_file = std::size_t{2} << 30;

std::size_t comment_length(std::string_view text) {
  if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
  return text.starts_with("/*") ? std::min(text.find("*/", 2), text.size() - 2) + 2 : 0;
}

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

}  // namespace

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

void Reader::fail(std::string_view at, std::string_view cause) const {
  const auto line = 1 + std::count(text_.data(), at.data(), '\n');
  throw InputError(fmt::format("{}:{}: {}", name_, line, cause));
}

Items Reader::items(std::string_view rest) const {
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

/// Takes an opening character and all up to one of `closers`, and returns what is between.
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
