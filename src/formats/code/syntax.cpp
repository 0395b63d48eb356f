/// A recursive-descent parser of statements and declarations, built on ExpressionParser. Beside C, it accepts Python's
/// indented blocks and Verilog's begin and end.
#include "formats/code/syntax.hpp"

#include <algorithm>

#include "formats/code/expressions.hpp"

namespace axmed::code {
namespace {

/// Words of a declaration that say nothing of which values a variable can hold.
constexpr std::string_view qualifiers =
    " const constexpr volatile static register inline extern restrict __restrict __restrict__ auto __auto_type let var "
    "val final public private in inout std assign ";

/// Parses statements. Each function consumes the tokens of one construct, or throws Refusal.
class StatementParser {
 public:
  StatementParser(const Text& text, Tokens tokens, ExpressionParser::Allowance& allowance, bool fragment)
      : text_(text), allowance_(allowance), in_(text, tokens, allowance), fragment_(fragment) {}

  /// Parses all the tokens. A fragment may close blocks that it did not open, and may have an `else` without the `if`.
  std::vector<Statement> all() {
    std::vector<Statement> list;
    while (in_.peek().kind != Token::end) {
      if (fragment_ && (in_.accept("}") || in_.accept("end"))) continue;
      const bool entered = fragment_ && in_.accept("else");
      if (entered) in_.accept(":");
      list.push_back(entered ? Statement{Statement::entry, in_.previous().offset} : statement());
    }
    return list;
  }

  std::vector<Variable> parameters() {
    std::vector<Variable> list;
    if (in_.peek(1).kind == Token::end) in_.accept("void");
    while (in_.peek().kind != Token::end) {
      list.push_back(variable(type_words(std::max<std::size_t>(declared_name(), 1) - 1)));
      if (in_.accept(":")) in_.take();  // Python's annotation.
      if (in_.peek().kind != Token::end) in_.expect(",");
    }
    return list;
  }

 private:
  Statement statement() {
    const ExpressionParser::Nested nested(in_);
    if (in_.macro_call_length() > 1 && ends_statement(in_.macro_call_length())) return macro();
    in_.expand();
    const Token first = in_.peek();
    Statement made{Statement::sequence, first.offset};
    if (first.kind == Token::directive) {
      if (!fragment_ || !first.is("include")) in_.not_understood();
      in_.take();
      made.kind = Statement::entry;
    } else if (in_.accept("{") || in_.accept("begin")) {
      block(made);
    } else if (in_.accept("if") || in_.accept("switch")) {
      branch(made);
    } else if (in_.accept("for") || in_.accept("do")) {
      loop(made);
    } else if (first.is_any(" while loop repeat foreach forever goto continue ")) {
      refuse_loop(first.offset);
    } else if (in_.accept("return") || in_.accept("break")) {
      made.kind = first.is("return") ? Statement::result : Statement::leave;
      if (first.is("return") && !in_.peek().is_any(" ; } ")) made.expressions.push_back(in_.expression());
      finish();
    } else if (in_.accept("case") || in_.accept("default")) {
      if (first.is("case")) static_cast<void>(in_.expression());
      in_.expect(":");
      made.kind = Statement::entry;
    } else if (first.is_any(" else elif end ")) {
      in_.not_understood();
    } else if (!passes_inert_text()) {
      made = simple();
      finish();
    }
    return made;
  }

  /// Skips a construct that cannot move a value, and returns whether there was one. Such constructs are an empty
  /// statement, a label, a prototype, a typedef, a `using`, and the heading of a combinational block in Verilog.
  bool passes_inert_text() {
    std::size_t length = 0;
    const auto is_next = [&](std::initializer_list<std::string_view> words) {
      length = 0;
      return std::ranges::all_of(words, [&](auto word) { return in_.peek(length++).is(word); });
    };
    const bool prototype = in_.peek().is_any(" void extern static inline ") && in_.peek(declared_name()).is("(");
    if (in_.peek().is_any(" typedef using ") || prototype) {
      for (; !in_.peek(length).is(";") && in_.peek(length).kind != Token::end; ++length) {
        if (in_.peek(length).line != in_.peek().line) in_.not_understood();
      }
    } else if (in_.peek().kind == Token::name && in_.peek(1).is(":")) {
      length = 2;
    } else if (!is_next({";"}) && !is_next({"always_comb"}) && !is_next({"always", "@", "*"}) &&
               !is_next({"always", "@", "(", "*", ")"})) {
      return false;
    }
    while (length-- > 0) in_.take();
    return true;
  }

  /// Returns whether a statement could end after the next `ahead` tokens, because no operator continues their line.
  [[nodiscard]] bool ends_statement(std::size_t ahead) const {
    const Token& next = in_.peek(ahead);
    return next.kind != Token::mark || next.is_any(" ; , } ") || next.line != in_.peek(ahead - 1).line;
  }

  /// Consumes the end of a statement. Macros and some languages need no semicolon, so the semicolon may be missing at
  /// the end of a line or a block, or between a closing bracket and a name.
  void finish() {
    const Token& next = in_.peek();
    if (in_.accept(";") || next.line != in_.previous().line || next.is_any(" } end ")) return;
    if (!in_.previous().is(")") || next.kind != Token::name) in_.not_understood();
  }

  /// Parses a statement that is one macro call. The call is kept as written beside its expansion, so that the machine
  /// can check that the macro is a swap, or assume so if the expansion is too hard.
  Statement macro() {
    Statement made{Statement::macro, in_.peek().offset};
    const std::vector<Token> expansion = in_.expansion();
    made.array = last_array(expansion);
    try {
      made.body.push_back({Statement::sequence, made.offset, {}, parse(expansion)});
    } catch (const Refusal&) {
      // Machine::call_statement() decides what to do about a definition that is too hard.
      made.body.clear();
    }
    made.expressions.push_back(in_.call_as_written());
    if (!in_.accept(";")) in_.accept(",");
    return made;
  }

  std::vector<Statement> parse(Tokens tokens) { return StatementParser(text_, tokens, allowance_, false).all(); }

  /// Parses a block, after its opening brace or `begin`.
  void block(Statement& made) {
    const std::string_view closer = in_.previous().is("{") ? "}" : "end";
    if (closer == "end" && in_.accept(":")) in_.take();
    made.kind = Statement::block;
    while (!in_.accept(closer) && !(fragment_ && in_.peek().kind == Token::end)) made.body.push_back(statement());
  }

  /// Returns false for a macro call that expands to several statements without braces around them.
  static bool is_one_statement(const Statement& statement) {
    if (statement.kind != Statement::macro || statement.body.empty()) return true;
    const std::vector<Statement>& all = statement.body[0].body;
    const auto acts = [](const Statement& part) { return part.kind != Statement::sequence || !part.body.empty(); };
    return all.empty() || (is_one_statement(all[0]) && std::none_of(all.begin() + 1, all.end(), acts));
  }

  /// Parses what an if, an else or a loop governs. This is one statement, or after Python's colon the rest of the line
  /// and all lines that are indented further than `heading`.
  Statement governed(const Token& heading) {
    Statement made{Statement::sequence, heading.offset};
    if (in_.accept(":")) {
      while (in_.peek().line == in_.previous().line || in_.peek().indent > heading.indent)
        made.body.push_back(statement());
      return made;
    }
    const bool labelled = in_.peek(1).is(":") && !in_.peek().is("begin");
    made = statement();
    if (labelled || in_.previous().is(",") || !is_one_statement(made)) {
      throw Refusal{made.offset, "is several statements, of which a condition or a loop governs only the first",
                    "put braces around it"};
    }
    return made;
  }

  Expression condition() {
    // In Python, a condition needs no brackets.
    if (!in_.accept("(")) return in_.expression();
    Expression test = in_.expression();
    in_.expect(")");
    return test;
  }

  /// Parses an if or a switch, after the keyword. A switch becomes a branch whose condition is opaque.
  void branch(Statement& made) {
    const Token heading = in_.previous();
    made.kind = Statement::branch;
    made.expressions.push_back(condition());
    if (heading.is("switch")) made.expressions[0] = {Expression::opaque, heading.text, heading.offset};
    const bool indented = in_.peek().is(":");
    made.body.push_back(governed(heading));
    if ((!indented || in_.peek().indent == heading.indent) && in_.accept("else"))
      made.body.push_back(governed(heading));
  }

  [[noreturn]] static void refuse_loop(std::size_t offset) {
    throw Refusal{offset, "is a loop or a jump that is not understood",
                  "if the network lies within it, choose those lines with `lines` FIRST-LAST"};
  }

  /// Parses a for loop in C's form, or a do ... while (0), after the first keyword.
  void loop(Statement& made) {
    const Token heading = in_.previous();
    if (heading.is("do")) {  // Only as macros use it, to run once.
      made.kind = Statement::once;
      made.body.push_back(governed(heading));
      if (!in_.accept("while") || !in_.accept("(") || !(in_.accept("0") || in_.accept("false")) || !in_.accept(")"))
        refuse_loop(heading.offset);
      in_.accept(";");
      return;
    }
    try {
      made.kind = Statement::loop;
      in_.expect("(");
      made.body.push_back(in_.peek().is(";") ? Statement{} : simple());
      in_.expect(";");
      made.expressions.push_back(in_.expression());
      in_.expect(";");
      made.body.push_back(simple());
      in_.expect(")");
    } catch (const Refusal&) {
      refuse_loop(heading.offset);
    }
    made.body.push_back(governed(heading));
  }

  /// Looks ahead for a declaration, and returns the number of tokens up to and including the name of its first
  /// variable. Returns 0 or 1 if there is no type before a name. Only the current line is searched, up to 32 tokens.
  [[nodiscard]] std::size_t declared_name() const {
    std::size_t through_name = 0;
    for (std::size_t i = 0; i < 32 && in_.peek(i).line == in_.peek().line; ++i) {
      const Token& token = in_.peek(i);
      if (token.is_any(" typeof __typeof__ decltype ") || (i > 0 && token.is("<"))) {
        const std::string_view closer = token.is("<") ? ">" : ")";
        while (i < 32 && !in_.peek(i).is(closer)) ++i;
      } else if (token.kind == Token::name) {
        through_name = i > 0 && in_.peek(i - 1).is("::") ? 0 : i + 1;
      } else if (i > 0 && token.is("[") && in_.peek(i + 1).is("]") && in_.peek(i + 2).kind == Token::name) {
        ++i;
      } else if (i == 0 || !token.is_any(" * & :: ")) {
        break;
      }
    }
    return through_name;
  }

  /// Consumes the type among the next `count` tokens, and returns a Variable of that type, which has no name yet. A '*'
  /// or '&' before the name is left for variable(), since it belongs to one variable and not to the whole declaration.
  /// A parameter without a type, as in Python, counts as a pointer, and so does Java's int[].
  Variable type_words(std::size_t count) {
    while (count > 0 && in_.peek(count - 1).is_any(" * & const restrict __restrict __restrict__ ")) --count;
    std::vector<Token> words(count);
    for (Token& word : words) word = in_.take();
    return {.type = type_of(words),
            .pointer = count == 0 || words.back().is("]"),
            .is_static = std::ranges::count(words, "static", &Token::text) > 0};
  }

  /// Parses one declarator, such as *p, a[9] or t = 0, and adds it to `made`, which has the type.
  Variable variable(Variable made) {
    for (; in_.peek().is_any(" * & const restrict __restrict __restrict__ "); in_.take()) {
      made.pointer = made.pointer || in_.peek().is("*");
      made.reference = made.reference || in_.peek().is("&");
    }
    if (in_.peek().kind != Token::name) in_.not_understood();
    made.offset = in_.peek().offset;
    made.name = in_.take().text;
    for (; in_.accept("["); in_.expect("]")) {
      const auto size = in_.peek().is("]") ? std::nullopt : std::optional(in_.expression());
      made.size = std::exchange(made.array, true) ? std::nullopt : size;
    }
    if (in_.accept("=")) made.initial = in_.expression();
    return made;
  }

  /// Parses a declaration, or expressions with commas between them.
  Statement simple() {
    Statement made{Statement::sequence, in_.peek().offset};
    if (const std::size_t length = declared_name(); length > 1 && in_.peek(length).is_any(" = , ; [ ")) {
      made.kind = Statement::declaration;
      const Variable type = type_words(length - 1);
      do {
        made.variables.push_back(variable(type));
      } while (in_.accept(","));
      return made;
    }
    std::vector<Expression> items;
    do {
      items.push_back(in_.expression());
    } while (in_.accept(",") && in_.peek().kind != Token::end);

    // Python's "a, b = b, a" has been parsed as the three items "a", "b = b" and "a", with the assignment in the
    // middle. In C the same text does nothing, so it is no exchange if a semicolon or a bracket follows, or if it comes
    // from a macro.
    const std::size_t middle = items.size() / 2;
    if (middle > 0 && items.size() % 2 == 1 && items[middle].word == "=" && items[0].kind != Expression::assignment &&
        items[0].kind != Expression::call && !in_.peek().is_any(" ; ) ") && in_.previous().expansions == 0) {
      made.kind = Statement::exchange;
      for (std::size_t i = 0; i < items.size(); ++i) {
        for (Expression& part : i == middle ? std::span(items[i].parts) : std::span(&items[i], 1))
          made.expressions.push_back(std::move(part));
      }
      return made;
    }
    for (Expression& item : items) {
      made.body.push_back({Statement::effect, item.offset});
      made.body.back().expressions.push_back(std::move(item));
    }
    return made;
  }

  const Text& text_;
  ExpressionParser::Allowance& allowance_;
  ExpressionParser in_;
  bool fragment_;
};

}  // namespace

std::vector<Statement> parse_statements(const Text& text, Tokens tokens, bool fragment) {
  ExpressionParser::Allowance allowance;
  return StatementParser(text, tokens, allowance, fragment).all();
}

std::vector<Variable> parse_parameters(const Text& text, Tokens tokens) {
  ExpressionParser::Allowance allowance;
  return StatementParser(text, tokens, allowance, false).parameters();
}

std::map<std::string_view, std::string> declared_types(const Text& text, Tokens tokens) {
  ExpressionParser::Allowance allowance;
  std::map<std::string_view, std::string> types;
  // Cut the tokens at every semicolon, brace and directive, and try to parse each piece as a declaration.
  std::vector<Token> words;
  for (const Token& token : tokens) {
    if (token.kind != Token::directive && !token.is_any(" ; { } ")) {
      words.push_back(token);
      continue;
    }
    if (!words.empty() && words.back().is("=")) words.pop_back();
    std::vector<Statement> parsed;
    try {
      if (words.size() > 1 && (words[1].kind == Token::name || words[1].is_any(" * :: "))) {
        words.push_back({";", token.offset, words.back().line, 0, Token::mark});
        parsed = StatementParser(text, words, allowance, false).all();
      }
    } catch (const Refusal&) {
      parsed.clear();
    }
    for (const Variable& variable : parsed.empty() ? std::vector<Variable>() : parsed[0].variables) {
      std::string& known = types.emplace(variable.name, variable.type).first->second;
      if (known != variable.type) known = "the type of " + std::string(variable.name);
    }
    words.clear();
  }
  return types;
}

std::string type_of(Tokens words) {
  std::string type;
  for (const Token& word : words) {
    if (word.is_any(" typeof __typeof__ decltype template < ")) return "";
    if (word.kind == Token::name && !word.is_any(qualifiers))
      type += (type.empty() ? "" : " ") + std::string(word.text);
  }
  return type;
}

std::string_view last_array(Tokens tokens) {
  for (std::size_t i = tokens.size(); i-- > 1;) {
    if (tokens[i].is("[") && tokens[i - 1].kind == Token::name) return tokens[i - 1].text;
  }
  return {};
}

}  // namespace axmed::code
