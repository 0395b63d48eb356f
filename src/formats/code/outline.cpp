/// Finds function definitions by the pattern of their tokens, without parsing, and picks the network among them by
/// counting the calls and conditions that look like comparators.
#include "formats/code/outline.hpp"

#include <algorithm>
#include <set>

namespace axmed::code {
namespace {

/// Words that a bracket may follow, but that name no function.
constexpr std::string_view control_words = " if for while switch catch return sizeof elif constexpr always ";
/// The longest parameter list, in tokens. Limiting the search for the closing bracket keeps the reading time linear.
constexpr std::size_t longest_list = 1024;

/// Like closing(), but searches only `reach` tokens. If no bracket closes, returns the index at which the search ended.
std::size_t near_closing(Tokens tokens, std::size_t open, std::size_t reach) {
  return closing(tokens.first(std::min(tokens.size(), open + reach)), open);
}

/// If tokens[at] is the name in a function definition, of C or of Python, returns that function. The function's heading
/// cannot start before the index `earliest`, which is where the previous function ended.
std::optional<Function> function_at(Tokens tokens, std::size_t at, std::size_t earliest) {
  if (tokens[at].kind != Token::name || tokens[at].is_any(control_words)) return std::nullopt;
  if (at + 2 >= tokens.size() || !tokens[at + 1].is("(")) return std::nullopt;
  const std::size_t close = near_closing(tokens, at + 1, longest_list);
  std::size_t open = close + 1;
  while (open < tokens.size() && tokens[open].is_any(" const noexcept override ")) ++open;
  if (open + 2 < tokens.size() && tokens[open].is("->")) open += 2;
  if (open >= tokens.size() || !tokens[close].is(")")) return std::nullopt;

  std::size_t first = at;
  std::size_t end = open + 1;
  const bool python = at > earliest && tokens[at - 1].is("def") && tokens[open].is(":");
  if (python) {
    --first;
    while (end < tokens.size() && (tokens[end].line == tokens[open].line || tokens[end].indent > tokens[at].indent))
      ++end;
  } else {
    if (!tokens[open].is("{")) return std::nullopt;
    const auto in_heading = [](const Token& token) {
      return token.kind == Token::name || token.is_any(" * & :: < > , ");
    };
    while (first > earliest && in_heading(tokens[first - 1])) --first;
    // With no return type before the name, and a number among the arguments, this is a call that a block follows.
    if (first == at && std::ranges::count(tokens.subspan(at, close - at), Token::number, &Token::kind) > 0)
      return std::nullopt;
    end = closing(tokens, open);
  }
  return Function{.name = tokens[at].text,
                  .whole = tokens.subspan(first, std::min(end + (python ? 0 : 1), tokens.size()) - first),
                  .result = tokens.subspan(first, python ? 0 : at - first),
                  .parameters = tokens.subspan(at + 2, close - at - 2),
                  .body = tokens.subspan(open + 1, end - open - 1)};
}

/// Estimates how many half comparators start at tokens[at]. A minimum, a maximum or a ?: is one half. An `if` with a
/// comparison is two halves, and so is a call that looks like a swap.
int halves_at(Tokens tokens, std::size_t at) {
  const Token& token = tokens[at];
  if (token.is("?")) return 1;
  if (token.is("if")) {
    const Tokens test = tokens.subspan(at, std::min<std::size_t>(tokens.size() - at, 12));
    return std::ranges::any_of(test, [](const Token& other) { return other.is_any(" < > <= >= "); }) ? 2 : 0;
  }
  if (token.kind != Token::name || token.is_any(control_words)) return 0;
  if (at + 1 == tokens.size() || !tokens[at + 1].is("(")) return 0;
  if (token.is_any(" min max MIN MAX fmin fmax fminf fmaxf ") || token.text.find("_min") != std::string_view::npos ||
      token.text.find("_max") != std::string_view::npos) {
    return 1;
  }
  // A call looks like a swap if it has several arguments and no string, its value is not used, and it is no prototype.
  // A prototype shows itself by `void` before the name, or by two names in a row, such as "int a".
  const Tokens call = tokens.subspan(at + 1, near_closing(tokens, at + 1, 128) - at - 1);
  const auto is_parameter = [](const Token& a, const Token& b) { return a.kind == Token::name && b.kind == a.kind; };
  const bool value = at > 0 && tokens[at - 1].is_any(" = ( + - * void ");
  return !value && std::ranges::count(call, ",", &Token::text) > 0 &&
                 std::ranges::count(call, Token::string, &Token::kind) == 0 &&
                 std::ranges::adjacent_find(call, is_parameter) == call.end()
             ? 2
             : 0;
}

/// Returns the pieces of code that seem to be networks, in the order of the text. A network makes comparisons, and is
/// not called by another piece that could be a network. A median of three needs three comparisons, so a piece with
/// fewer counts only if no piece has three.
std::vector<const Function*> networks_among(std::vector<const Function*> pieces) {
  int most = 0;
  for (const Function* piece : pieces) most = std::max(most, likely_comparisons(piece->body));
  const int least = most >= 3 ? 3 : 1;
  std::erase_if(pieces, [&](const Function* piece) { return likely_comparisons(piece->body) < least; });
  std::set<std::string_view> called;
  for (const Function* piece : pieces) {
    for (std::size_t i = 0; i + 1 < piece->body.size(); ++i) {
      if (piece->body[i + 1].is("(") && !piece->body[i].is(piece->name)) called.insert(piece->body[i].text);
    }
  }
  std::erase_if(pieces, [&](const Function* piece) { return called.contains(piece->name); });
  std::ranges::sort(pieces, {}, [](const Function* piece) { return piece->body[0].offset; });
  return pieces;
}

}  // namespace

int likely_comparisons(Tokens tokens) {
  int halves = 0;
  for (std::size_t i = 0; i < tokens.size(); ++i) halves += halves_at(tokens, i);
  return (halves + 1) / 2;
}

Outline outline_of(const Source& source, const Text& text, const ReadOptions& options) {
  const auto chosen = [&](const Token& token) {
    return !options.lines || (token.line >= options.lines->first && token.line <= options.lines->second);
  };
  const Tokens tokens = text.tokens();
  Outline outline;
  std::vector<const Function*> pieces;
  // The tokens that may declare names which the code uses but does not declare itself.
  std::vector<Token> around;
  for (std::size_t i = 0, earliest = 0; i < tokens.size(); ++i) {
    const std::optional<Function> found = function_at(tokens, i, earliest);
    if (!found) {
      if (chosen(tokens[i])) outline.code.push_back(tokens[i]);
      around.push_back(tokens[i]);
      continue;
    }
    Function& function = outline.functions.emplace(found->name, *found)->second;
    // The tokens before the function's name, such as its return type, were collected as outside code. Take them back.
    while (!outline.code.empty() && outline.code.back().offset >= function.whole[0].offset) outline.code.pop_back();
    while (!around.empty() && around.back().offset >= function.whole[0].offset) around.pop_back();
    if (chosen(tokens[i]) && (function.body.empty() || chosen(function.body.back()))) {
      pieces.push_back(&function);
    } else if (std::ranges::any_of(function.body, chosen)) {
      std::ranges::copy_if(function.body, std::back_inserter(outline.code), chosen);
      outline.function = &function;
      std::ranges::copy(function.body, std::back_inserter(around));
    }
    earliest = function.whole.data() + function.whole.size() - tokens.data();
    i = earliest - 1;
  }

  // The fragment competes with the functions, as a function without a name.
  const Function outside{.body = outline.code};
  pieces.push_back(&outside);
  pieces = networks_among(std::move(pieces));
  if (pieces.empty()) {
    source.fail(outline.code.empty() ? 0 : outline.code[0].offset,
                "there is no call with two operands here, such as SORT(p[0], p[1]); 'axmed check' runs any code");
  }
  if (pieces.size() > 1) source.fail(pieces[1]->body[0].offset, second_network);
  outline.declared = declared_types(text, around);
  if (pieces[0] != &outside) {
    // If a name has several definitions, the compiler may use another one, because of overloading or an #if.
    if (!options.lines && outline.functions.count(pieces[0]->name) > 1)
      source.fail(pieces[0]->whole[0].offset,
                  "this function's name has several definitions; say with `lines` FIRST-LAST which is meant");
    outline.code.assign(pieces[0]->body.begin(), pieces[0]->body.end());
    outline.function = pieces[0];
    outline.fragment = false;
  }
  return outline;
}

}  // namespace axmed::code
