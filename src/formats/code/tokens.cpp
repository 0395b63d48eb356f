/// The lexer. One set of rules serves C and the languages that look like it, including Verilog. Only Python is detected
/// and treated differently, because // and # mean other things there.
#include "formats/code/tokens.hpp"

#include <algorithm>

namespace axmed::code {
namespace {

constexpr auto npos = std::string_view::npos;

bool is_word_character(char c) { return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

/// Returns the length of the first line of `text`, together with the lines that a final backslash joins to that line.
std::size_t logical_line(std::string_view text) {
  std::size_t end = text.find('\n');
  while (end != npos && text[text.find_last_not_of(" \t", end - 1)] == '\\') end = text.find('\n', end + 1);
  return std::min(end, text.size());
}

/// Returns the length of `text` up to and including `closer`, or the whole length if `closer` is missing. `text` must
/// start with an opening delimiter that is as long as `closer`.
std::size_t length_through(std::string_view text, std::string_view closer) {
  const std::size_t at = text.find(closer, closer.size());
  return at == npos ? text.size() : at + closer.size();
}

/// Returns the length of the string literal that starts `text`. Except for Python's triple quotes, a quote that is not
/// closed on its line, and within 1000 characters, is just one character.
std::size_t string_length(std::string_view text) {
  if (text.starts_with(R"(""")")) return length_through(text, R"(""")");
  for (std::size_t i = 1; i < std::min<std::size_t>(text.size(), 1000) && text[i] != '\n'; ++i) {
    if (text[i] == text[0]) return i + 1;
    if (text[i] == '\\') ++i;
  }
  return 1;
}

/// Returns whether some line starts with "def ". In Python, // is a division and # always starts a comment.
bool is_python(std::string_view text) {
  for (std::size_t at = text.find("def "); at != npos; at = text.find("def ", at + 1)) {
    const std::size_t before = at == 0 ? npos : text.find_last_not_of(" \t", at - 1);
    if (before == npos || text[before] == '\n') return true;
  }
  return false;
}

}  // namespace

/// Fills a Text with the tokens and macros of a source.
class Lexer {
 public:
  Lexer(std::string_view text, Text& result) : text_(text), python_(is_python(text)), result_(result) {}

  void run() {
    for (Token token = next(false); token.kind != Token::end; token = next(false)) {
      if (token.is("*/") && !seen_block_comment_) {  // The text began inside a comment.
        result_.tokens_.clear();
        result_.macros_.clear();
        seen_block_comment_ = true;
      } else if (token.kind == Token::directive) {
        directive(token);
      } else {
        result_.tokens_.push_back(token);
      }
    }
  }

 private:
  [[nodiscard]] std::string_view rest() const { return text_.substr(at_); }

  void advance(std::size_t length) {
    for (const char c : rest().substr(0, length)) {
      ++at_;
      if (c != '\n') continue;
      ++line_;
      indent_ = -1;
      line_start_ = at_;
    }
  }

  /// If a preprocessor directive that matters starts here, returns its name, such as "define". Otherwise returns "".
  [[nodiscard]] std::string_view directive_name() const {
    if (python_ || indent_ >= 0 || rest()[0] != '#') return {};
    const std::string_view after = rest().substr(std::min(rest().find_first_not_of(" \t", 1), rest().size()));
    const Token word{{after.begin(), std::ranges::find_if_not(after, is_word_character)}};
    return word.is_any(" define undef include if ifdef ifndef elif else endif ") ? word.text : "";
  }

  /// Returns the length of the white space, line continuation or comment that starts here, or 0 if there is none. A '#'
  /// starts a comment unless it starts a directive or a Verilog delay, or stands within a directive.
  std::size_t gap(bool in_directive) {
    const std::string_view text = rest();
    if (white_space.find(text[0]) != npos) return in_directive && text[0] == '\n' ? 0 : 1;
    if (text[0] == '\\') {
      const std::size_t end = text.find_first_not_of(" \t", 1);
      return end != npos && text[end] == '\n' ? end + 1 : 0;
    }
    const bool address = text_.substr(0, at_).ends_with("http:") || text_.substr(0, at_).ends_with("https:");
    if (text.starts_with("//") && !python_ && !address) return logical_line(text);
    if (text.starts_with("/*")) {
      seen_block_comment_ = true;
      return length_through(text, "*/");
    }
    const bool delay = !python_ && text.size() > 1 && (is_digit(text[1]) || text[1] == '(');  // As in Verilog.
    if (text[0] != '#' || in_directive || delay || !directive_name().empty()) return 0;
    return python_ ? std::min(text.find('\n'), text.size()) : logical_line(text);
  }

  /// Reads the next token. The token has the kind `end` at the end of the text or, if `in_directive`, of the line.
  Token next(bool in_directive) {
    while (at_ < text_.size()) {
      const std::size_t length = gap(in_directive);
      if (length == 0) break;
      advance(length);
    }
    const std::string_view text = rest();
    if (text.empty() || text[0] == '\n') return {};
    Token token{text.substr(0, 1), static_cast<std::uint32_t>(at_), line_, 0, Token::mark};
    if (const std::string_view name = in_directive ? "" : directive_name(); !name.empty()) {
      token.kind = Token::directive;
      token.text = name;
    } else if (is_word_character(text[0])) {
      token.kind = is_digit(text[0]) ? Token::number : Token::name;
      const auto goes_on = [&](char c) { return is_word_character(c) || (c == '.' && token.kind == Token::number); };
      token.text = {text.begin(), std::ranges::find_if_not(text, goes_on)};
    } else if (text[0] == '"' || text[0] == '\'') {
      token.text = text.substr(0, string_length(text));
      if (token.text.size() > 1) token.kind = Token::string;
    } else if (Token{text.substr(0, 2)}.is_any(" <= >= == != && || ++ -- += -= *= ^= |= &= << >> -> :: // ") ||
               (text.starts_with("*/") && !text.starts_with("*/*") && !text.starts_with("*//"))) {
      token.text = text.substr(0, 2);
    }
    if (indent_ < 0) indent_ = static_cast<int>(std::min<std::size_t>(at_ - line_start_, UINT16_MAX));
    token.indent = static_cast<std::uint16_t>(indent_);
    advance(token.text.end() - text.begin());
    return token;
  }

  /// Reads the rest of a directive's line. A #define or #undef is recorded as a Macro. Any other directive leaves one
  /// token, so that the parser cannot overlook it.
  void directive(const Token& token) {
    std::vector<Token> words;
    for (Token word = next(true); word.kind != Token::end; word = next(true)) words.push_back(word);
    if (token.is_any(" define undef ")) {
      if (!words.empty()) define(words, token.is("undef"));
      return;
    }
    result_.tokens_.push_back(token);
    if (token.is_any(" elif else endif ") && branches_.size() > 1) branches_.pop_back();
    if (token.is_any(" if ifdef ifndef elif else ")) branches_.push_back(token.line);
  }

  /// Records a macro from the tokens that follow #define or #undef.
  void define(Tokens words, bool undefined) {
    Macro macro{.offset = words[0].offset, .branch = branches_.back(), .undefined = undefined};
    std::size_t body = 1;
    // As in C, a macro takes arguments only if the bracket follows the name without a space.
    if (words.size() > 1 && words[1].is("(") && words[1].text.begin() == words[0].text.end()) {
      macro.takes_arguments = true;
      for (body = 2; body < words.size() && !words[body].is(")"); ++body) {
        if (!words[body].is(",")) macro.parameters.push_back(words[body].text);
      }
      body = std::min(body + 1, words.size());
    }
    macro.body.assign(words.begin() + static_cast<std::ptrdiff_t>(body), words.end());
    result_.macros_[words[0].text].push_back(std::move(macro));
  }

  std::string_view text_;
  bool python_;
  Text& result_;
  std::size_t at_ = 0;
  std::size_t line_start_ = 0;
  int line_ = 1;
  int indent_ = -1;  ///< The current line's indentation, or -1 until the line has a token.
  bool seen_block_comment_ = false;
  std::vector<int> branches_{0};  ///< 0, and then the first line of each #if arm that is open.
};

bool Token::is_any(std::string_view words) const {
  if (text.empty() || text.find(' ') != npos) return false;
  for (std::size_t at = words.find(text); at != npos; at = words.find(text, at + 1)) {
    if (words[at - 1] == ' ' && words[at + text.size()] == ' ') return true;
  }
  return false;
}

Text::Text(const Source& source) { Lexer(source.text(), *this).run(); }

const Macro* Text::macro(std::string_view name, std::size_t offset) const {
  const auto found = macros_.find(name);
  if (found == macros_.end()) return nullptr;
  // Take the last definition before `offset`. If there is none, take the last in the text: a definition that was pasted
  // below its use is still the one that is meant.
  const std::vector<Macro>& all = found->second;
  const auto later = std::ranges::upper_bound(all, offset, {}, &Macro::offset);
  const std::span earlier(all.begin(), later == all.begin() ? all.end() : later);
  const Macro& last = earlier.back();
  // A rival is a different definition outside the #if arm of `last`. Conditions are not evaluated, so either definition
  // could be in force. Only the 16 latest entries are searched for a rival.
  const auto rival = [&](const Macro& other) {
    return !other.undefined && other.branch != last.branch &&
           (other.parameters != last.parameters ||
            !std::ranges::equal(other.body, last.body, {}, &Token::text, &Token::text));
  };
  const auto recent = earlier.last(std::min<std::size_t>(earlier.size(), 16));
  return last.undefined || (last.branch != 0 && std::ranges::any_of(recent, rival)) ? nullptr : &last;
}

std::size_t closing(Tokens tokens, std::size_t open) {
  int depth = 0;
  for (std::size_t i = open; i < tokens.size(); ++i) {
    if (tokens[i].kind != Token::mark) continue;
    depth += tokens[i].is_any(" ( [ { ") ? 1 : tokens[i].is_any(" ) ] } ") ? -1 : 0;
    if (depth == 0) return i;
  }
  return tokens.size();
}

}  // namespace axmed::code
