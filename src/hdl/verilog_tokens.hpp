/// Verilog as tokens, with enough of its structure to pass over brackets and statements. It is not a parser: on text
/// that is not Verilog, every function still returns some place within the tokens or just past them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace axmed::check {

/// Whether a comment is addressed to synthesis tools.
[[nodiscard]] bool is_directive_comment(std::string_view comment);

class VerilogTokens {
 public:
  /// The tokens are views of `text`. Comments, and all from translate_off to translate_on, lie in the gaps between
  /// them.
  explicit VerilogTokens(std::string_view text);

  [[nodiscard]] std::size_t size() const { return tokens_.size(); }
  /// Empty beyond either end.
  [[nodiscard]] std::string_view operator[](std::size_t at) const { return at < size() ? tokens_[at] : ""; }
  [[nodiscard]] bool is_name(std::size_t at) const;
  /// Returns whether `token` occurs from position `first` up to, but not including, `end`.
  [[nodiscard]] bool has(std::size_t first, std::size_t end, std::string_view token) const;

  /// Returns the text between the token at `at` and the previous token.
  [[nodiscard]] std::string_view gap_before(std::size_t at) const;
  /// Returns a space in place of a non-empty gap. With `keeps_lines`, the gap's line breaks come before the space.
  [[nodiscard]] std::string space_before(std::size_t at, bool keeps_lines) const;
  /// Returns the tokens from `first` up to `end`, joined on one line.
  [[nodiscard]] std::string text(std::size_t first, std::size_t end) const;

  /// The token that closes a bracket, a begin, a case or a task. Any other token closes itself.
  [[nodiscard]] std::size_t closing(std::size_t at) const { return at < size() ? partners_[at] : at; }
  /// The last token of the statement that starts here.
  [[nodiscard]] std::size_t statement_end(std::size_t at) const;
  /// The first token of a name such as stage[i].w, given its last.
  [[nodiscard]] std::size_t path_start(std::size_t at) const;
  /// Whether a square bracket holds a range, and not an index.
  [[nodiscard]] bool is_range(std::size_t bracket) const;

 private:
  std::string_view text_;
  std::vector<std::string_view> tokens_;
  std::vector<std::size_t> partners_;  ///< The result of closing() for each token.
};

}  // namespace axmed::check
