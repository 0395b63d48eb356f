/// Implements the decoding and normalisation of a user's text, the positions in error messages, and the Scanner.
#include "support/source.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <tuple>

#include "axmed/error.hpp"
#include "support/files.hpp"

namespace axmed {
namespace {

using namespace std::string_view_literals;

/// Returns iconv's name for the text's encoding if that is UTF-16 or UTF-32, and otherwise null. A byte-order mark
/// decides. Without a mark, UTF-16 is recognised by the zero byte in its first character, which is assumed to be ASCII.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe")) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff")) return "UTF-16BE";
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

std::string to_utf8(std::string bytes, const char* encoding, const std::string& name) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw SystemError(fmt::format("{}: this system cannot decode {}; save the file as UTF-8", name, encoding));
  }
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) {
    throw InputError(fmt::format("{}: byte {}: the file starts as {} text but does not go on as such", name,
                                 bytes.size() - in_left, encoding));
  }
  text.resize(text.size() - out_left);
  return text;
}

/// Returns the length in bytes of the text's first character, or 0 if the text does not start with a UTF-8 sequence.
std::size_t utf8_length(std::string_view text) {
  const auto length = static_cast<std::size_t>(std::countl_one(static_cast<unsigned char>(text[0])));
  if (length == 0) return 1;
  if (length == 1 || length > 4 || length > text.size()) return 0;
  return std::ranges::all_of(text.substr(1, length - 1), [](char c) { return (c & 0xc0) == 0x80; }) ? length : 0;
}

/// Normalises text that may have been copied from a web page or a document. Line ends, typographic spaces and
/// full-width digits become plain ASCII, invisible marks and Markdown code fences are removed, and each byte that is
/// not UTF-8 becomes '?'.
std::string tidied(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 8> replacements{{
      {"\r\n", "\n"},
      {"\r", "\n"},
      {"\xef\xbb\xbf", ""},   // Byte-order mark.
      {"\xe2\x80\x8b", ""},   // Zero-width space.
      {"\xc2\xa0", " "},      // No-break space.
      {"\xe2\x80\xaf", " "},  // Narrow no-break space.
      {"\xe2\x80\x89", " "},  // Thin space.
      {"\xe3\x80\x80", " "},  // Ideographic space.
  }};
  if (text.ends_with('\x1a')) text.remove_suffix(1);  // The end-of-file mark of DOS.
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    std::size_t length = utf8_length(text);
    std::string_view kept = length > 0 ? text.substr(0, length) : "?";
    if (text[0] == '\r' || length > 1) {
      const auto* match =
          std::ranges::find_if(replacements, [&](const auto& entry) { return text.starts_with(entry.first); });
      if (match != replacements.end()) std::tie(length, kept) = std::pair{match->first.size(), match->second};
      if (length == 3 && text >= "\xef\xbc\x90" && text < "\xef\xbc\x9a") {  // A full-width digit.
        kept = std::string_view("0123456789").substr(text[2] & 0xf, 1);
      }
    } else if (text.starts_with("```")) {  // A Markdown code fence, with the name of its language.
      length = std::min(text.find_first_not_of("abcdefghijklmnopqrstuvwxyz+", 3), text.size());
      kept = "";
    }
    result += kept;
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

}  // namespace

Source::Source(std::string_view bytes, std::string name) : name_(std::move(name)) {
  if (bytes.size() > max_text_bytes) {
    throw LimitError(fmt::format("{}: the text is longer than the limit of {} MiB", name_, max_text_bytes >> 20));
  }
  const char* encoding = wide_encoding(bytes);
  text_ = encoding == nullptr ? tidied(bytes) : tidied(to_utf8(std::string(bytes), encoding, name_));
  if (const auto zero = text_.find('\0'); zero != std::string::npos) fail(zero, "this is binary data, not text");
  if (text_.find_first_not_of(white_space) == std::string::npos) fail(0, "the file is empty");
}

void Source::keep_lines(int first, int last) {
  int line = 1;
  for (char& c : text_) {
    if (c == '\n') {
      ++line;
    } else if (line < first || line > last) {
      c = ' ';
    }
  }
  if (text_.find_first_not_of(white_space) == std::string::npos) {
    throw InputError(fmt::format("{}: there is nothing on lines {} to {}", name_, first, last));
  }
}

int Source::line_of(std::size_t offset) const {
  return 1 + static_cast<int>(std::ranges::count(std::string_view(text_).substr(0, offset), '\n'));
}

std::string Source::place(std::size_t offset) const {
  const std::string_view before = std::string_view(text_).substr(0, offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  // Columns count characters, so the continuation bytes of UTF-8 (10xxxxxx) are left out.
  const auto column = std::ranges::count_if(line, [](char c) { return (c & 0xc0) != 0x80; });
  return fmt::format("{}:{}:{}", name_, line_of(offset), column + 1);
}

void Source::fail(std::size_t offset, std::string_view message) const {
  throw InputError(fmt::format("{}: {}", place(offset), message));
}

std::string Source::quote(std::size_t offset) const {
  if (offset >= text_.size()) return "the end of the file";
  // Quote up to 24 bytes of the line, plus the rest of a UTF-8 character that would otherwise be cut.
  std::size_t end = std::min({offset + 24, text_.find('\n', offset), text_.size()});
  while (end < text_.size() && end < offset + 28 && (text_[end] & 0xc0) == 0x80) ++end;
  if (end == offset) return "the end of the line";
  return fmt::format("'{}'", printable(std::string_view(text_).substr(offset, end - offset)));
}

std::size_t Scanner::offset() {
  while (true) {
    at_ = std::min(text_.find_first_not_of(white_space, at_), text_.size());
    if (at_ == text_.size() || text_[at_] != '#') return at_;
    at_ = text_.find('\n', at_);
  }
}

bool Scanner::accept(char c) {
  if (peek() != c) return false;
  ++at_;
  return true;
}

void Scanner::expect(char c, std::string_view purpose) {
  if (!accept(c)) fail_expecting(fmt::format("'{}' {}", c, purpose));
}

std::int64_t Scanner::integer(std::string_view what) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text_.data() + offset(), text_.data() + text_.size(), value);
  if (error == std::errc::result_out_of_range) source_.fail(at_, fmt::format("the number is too large for {}", what));
  if (error != std::errc()) fail_expecting(what);
  at_ = end - text_.data();
  return value;
}

std::int64_t Scanner::wrapped_integer(std::string_view what, std::optional<char> not_before) {
  std::int64_t value = integer(what);
  if (value < 0 || !text_.substr(at_).starts_with('\n')) return value;
  const std::size_t end = std::min(text_.find_first_not_of("0123456789", at_ + 1), text_.size());
  if (end == at_ + 1 || (not_before && text_.substr(end).starts_with(*not_before))) return value;
  for (++at_; at_ < end; ++at_) {
    if (value > INT32_MAX) source_.fail(at_, fmt::format("the number is too large for {}", what));
    value = 10 * value + (text_[at_] - '0');
  }
  return value;
}

void Scanner::skip_while(std::string_view characters) {
  at_ = std::min(text_.find_first_not_of(characters, offset()), text_.size());
}

void Scanner::fail_expecting(std::string_view what) {
  source_.fail(offset(), fmt::format("expected {}, but found {}", what, source_.quote(offset())));
}

}  // namespace axmed
