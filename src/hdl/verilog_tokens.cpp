/// The Verilog tokeniser. Brackets and block keywords are paired once, with a stack, while the text is split.
#include "hdl/verilog_tokens.hpp"

#include <algorithm>
#include <array>

#include "support/source.hpp"
#include "support/table.hpp"

namespace axmed::check {
namespace {

constexpr std::string_view in_word = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789$`";

/// The length up to and including `end`, which is looked for from `start`.
std::size_t length_through(std::string_view rest, std::string_view end, std::size_t start) {
  return std::min(std::min(rest.find(end, start), rest.size()) + end.size(), rest.size());
}

std::size_t comment_length(std::string_view rest) {
  return rest.starts_with("//")   ? length_through(rest, "\n", 2)
         : rest.starts_with("/*") ? length_through(rest, "*/", 2)
                                  : 0;
}

std::size_t token_length(std::string_view rest) {
  // The directives that Yosys's preprocessor leaves end with their line.
  if (rest.starts_with("`file_")) return length_through(rest, "\n", 1);
  if (rest[0] == '\\') return std::min(rest.find_first_of(white_space), rest.size());
  if (in_word.find(rest[0]) != std::string_view::npos) return std::min(rest.find_first_not_of(in_word), rest.size());
  // The base and the digits of a number, among which ? is a digit.
  if (const std::size_t base = rest.find_first_not_of("sS", 1);
      rest[0] == '\'' && rest.substr(0, 3).find_first_of("bBoOhH") == base) {
    const std::size_t digits = rest.find_first_not_of(' ', std::min(base, rest.size()) + 1);
    return std::min(rest.find_first_not_of("0123456789abcdefABCDEFxXzZ_?", digits), rest.size());
  }
  // A decimal number is one token only if its single digit is x, z or ?. After other digits, a ? is an operator.
  if (const std::size_t base = rest.find_first_not_of("sS", 1);
      rest[0] == '\'' && base < 3 && rest.find_first_of("dD") == base) {
    const std::size_t digit = rest.find_first_not_of(' ', base + 1);
    if (digit < rest.size() && std::string_view("xXzZ?").find(rest[digit]) != std::string_view::npos) return digit + 1;
  }
  if (rest[0] == '"') {
    std::size_t end = 1;
    while (end < rest.size() && rest[end] != '"' && rest[end] != '\n') end += rest[end] == '\\' ? 2 : 1;
    return std::min(end + 1, rest.size());
  }
  // Of the longer operators, only those that could be taken for an assignment or a range are told apart.
  for (const std::string_view longer :
       {"<<<=", ">>>=", "<<=", ">>=", "===", "!==", "==", "!=", "<=", ">=", "++", "--", "::"}) {
    if (rest.starts_with(longer)) return longer.size();
  }
  return 1;
}

}  // namespace

bool is_directive_comment(std::string_view comment) {
  for (std::size_t at = 0; (at = comment.find('/', at)) != std::string_view::npos;) {
    at = std::min(comment.find_first_not_of("/* \t", at), comment.size());
    if (comment.substr(at).starts_with("synopsys") || comment.substr(at).starts_with("synthesis")) return true;
  }
  return false;
}

VerilogTokens::VerilogTokens(std::string_view text) : text_(text) {
  std::vector<std::size_t> open;
  bool translates = true;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view comment = rest.substr(0, comment_length(rest));
    if (is_directive_comment(comment) && comment.find("translate_o") != std::string_view::npos)
      translates = comment.find("translate_on") != std::string_view::npos;
    const std::string_view token = comment.empty() ? rest.substr(0, token_length(rest)) : comment;
    rest.remove_prefix(token.size());
    if (!comment.empty() || !translates || white_space.find(token[0]) != std::string_view::npos) continue;
    partners_.push_back(size());
    if (listed("( [ { begin case casez casex task", token)) open.push_back(size());
    if (listed(") ] } end endcase endtask", token) && !open.empty()) {
      partners_[open.back()] = size();
      open.pop_back();
    }
    tokens_.push_back(token);
  }
}

bool VerilogTokens::is_name(std::size_t at) const {
  const char first = at < size() ? tokens_[at][0] : ' ';
  return first == '\\' || in_word.find(first) < in_word.find('0');
}

bool VerilogTokens::has(std::size_t first, std::size_t end, std::string_view token) const {
  while (first < end && (*this)[first] != token) ++first;
  return first < end;
}

std::string_view VerilogTokens::gap_before(std::size_t at) const {
  if (at >= size()) return "";
  return {at == 0 ? text_.data() : tokens_[at - 1].data() + tokens_[at - 1].size(), tokens_[at].data()};
}

std::string VerilogTokens::space_before(std::size_t at, bool keeps_lines) const {
  const std::string_view gap = gap_before(at);
  return gap.empty() ? "" : std::string(keeps_lines ? std::ranges::count(gap, '\n') : 0, '\n') + " ";
}

std::string VerilogTokens::text(std::size_t first, std::size_t end) const {
  std::string joined;
  for (std::size_t at = first; at < end; ++at)
    joined.append(at > first ? space_before(at, false) : "").append((*this)[at]);
  return joined;
}

std::size_t VerilogTokens::statement_end(std::size_t at) const {
  for (; at < size(); ++at) {
    at = closing(at);
    const std::size_t label = tokens_[at] == "end" && (*this)[at + 1] == ":" ? 2 : 0;
    if (listed("; end endcase", tokens_[at]) && (*this)[at + label + 1] != "else") return at + label;
  }
  return at;
}

std::size_t VerilogTokens::path_start(std::size_t at) const {
  while (at >= 2 && tokens_[at - 1] == ".") {
    at -= 2;
    if (tokens_[at] != "]") continue;
    const std::size_t close = at;
    while (at > 0 && (tokens_[at + 1] != "[" || closing(at + 1) != close)) --at;
  }
  return at;
}

bool VerilogTokens::is_range(std::size_t bracket) const {
  int colons = 0;
  for (std::size_t at = bracket + 1; at < closing(bracket); at = closing(at) + 1)
    colons += tokens_[at] == ":" ? 1 : tokens_[at] == "?" ? -1 : 0;
  return colons > 0;
}

}  // namespace axmed::check
