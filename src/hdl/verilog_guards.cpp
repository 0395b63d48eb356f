/// Inserts the guards in one pass over the tokens. An unknown value is written as a call of Yosys's $anyseq, with an
/// attribute that names the cause.
#include "hdl/verilog_guards.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "hdl/verilog_tokens.hpp"
#include "support/table.hpp"

namespace axmed::check {
namespace {

constexpr std::string_view assignment_operators = "= ++ -- <<= >>= <<<= >>>=";

/// An expression that Yosys makes into an unknown value, with the cause as its attribute.
std::string unknown_value(const std::string& cause, int bits) {
  return fmt::format(R"($anyseq (* \reg = "{}" *) ({}))", cause, bits);
}

class Guards {
 public:
  Guards(const std::string& text, bool enabled) : tokens_(text), enabled_(enabled) {}

  std::string run() {
    for (std::size_t at = 0; at < tokens_.size(); ++at) {
      if (!listed("parameter localparam", tokens_[at])) continue;
      for (std::size_t name = at; at < tokens_.size() && !listed("; )", tokens_[at]); ++at) {
        if (tokens_[at + 1] == "=") name = at;
        if (tokens_[at].starts_with('\'')) constants_.emplace(tokens_[name], at);
      }
    }
    return rewritten(0, tokens_.size(), true);
  }

  /// Returns whether run() guarded a case statement or a clocked block.
  [[nodiscard]] bool has_guarded_statements() const { return has_readings_ || !marks_.empty(); }

 private:
  /// What has been claimed of the next case statement.
  struct Claims {
    bool parallel = false;
    bool full = false;
  };

  /// Returns the tokens from `first` up to `end`, with guards. Some guards repeat tokens, and a repetition must not add
  /// lines, so `keeps_lines` is true only for the original text.
  std::string rewritten(std::size_t first, std::size_t end, bool keeps_lines) {
    std::string text;
    Claims claims;
    for (std::size_t at = first; at < end; ++at) {
      const std::string_view token = tokens_[at];
      text += tokens_.space_before(at, keeps_lines);
      if (listed("module interface package", token)) find_declarations(at);
      if (token == "always_comb") {
        // Yosys refuses a latch in always_comb, as a temporary in a loop makes. The proof deals with latches by itself.
        text += "always @(*)";
      } else if (const Claims claim = claims_at(at); claim.parallel || claim.full) {
        claims = {claims.parallel || claim.parallel, claims.full || claim.full};
        text += token.ends_with("_case") ? fmt::format("claimed_{}", token) : "";
      } else if (enabled_ && is_case(at)) {
        mark_false_wildcards(at);
        text += tools_readings(at, std::exchange(claims, {})).append(token);
      } else if (enabled_ && listed("always always_ff", token)) {
        mark_clock(at);
        text += token;
      } else if (!keeps_lines && listed("begin end", token) && tokens_[at + 1] == ":") {
        text += token;  // A copy of a block must not repeat the block's name.
        at += 2;
      } else if (enabled_ && is_array_use(at)) {
        text += guarded_element(at, keeps_lines);
      } else if (marks_.contains(at) && token.starts_with('\'')) {
        // A newer Yosys folds a z with the unknown value that follows, and the name of the cause would be lost.
        for (const char digit : token) text += digit == '?' || digit == 'z' || digit == 'Z' ? 'x' : digit;
      } else {
        text += token;
      }
      if (const auto mark = marks_.find(at); mark != marks_.end()) text += mark->second;
    }
    return text;
  }

  /// Finds the arrays and the tasks of the module that starts here. Arrays from outside any module are not guarded.
  void find_declarations(std::size_t start) {
    dimensions_.clear();
    bool is_declaration = false;
    for (std::size_t at = start + 1; at < tokens_.size() && tokens_[at] != "endmodule"; ++at) {
      const std::string_view before = tokens_[at - 1];
      if (before == "task") tasks_[tokens_[tokens_[at] == "automatic" ? at + 1 : at]] = at;
      if (listed("; )", tokens_[at])) is_declaration = false;
      // An initial value may have commas that do not divide the names of the declaration.
      if (is_declaration && listed("( { [", tokens_[at])) at = tokens_.closing(at);
      if (!tokens_.is_name(at) || is_type(at)) continue;
      if (before != "]" && !is_type(at - 1) && (before != "," || !is_declaration)) continue;
      is_declaration = true;
      declarations_.insert(at);
      int count = 0;
      for (std::size_t next = at + 1; tokens_[next] == "["; next = tokens_.closing(next) + 1) ++count;
      if (count > 0) dimensions_[tokens_[at]] = count;
    }
  }

  /// Returns whether the token names a type. If the token follows `typedef`, the new type's name is recorded.
  [[nodiscard]] bool is_type(std::size_t at) {
    if (tokens_[at - 1] == "typedef") types_.insert(tokens_[tokens_.statement_end(at) - 1]);
    return listed("reg wire logic bit byte int integer shortint longint signed unsigned tri var", tokens_[at]) ||
           types_.contains(tokens_[at]);
  }

  [[nodiscard]] bool is_array_use(std::size_t at) const {
    return dimensions_.contains(tokens_[at]) && tokens_[at + 1] == "[" && !declarations_.contains(at);
  }

  /// Returns the array access that starts at token `at`, with each index replaced by an expression that is unknown when
  /// the index is out of range. Advances `at` to the last token that was consumed.
  std::string guarded_element(std::size_t& at, bool keeps_lines) {
    const std::size_t name = at;
    std::size_t last = at;
    while (tokens_[last + 1] == "[") last = tokens_.closing(last + 1);
    const bool is_written = listed("= <=", tokens_[last + 1]);
    const std::string array = tokens_.text(tokens_.path_start(name), name + 1);
    std::string text = fmt::format("{} ", tokens_[name]);  // The space ends an escaped name.
    for (int dimension = 1; dimension <= dimensions_.at(tokens_[name]) && tokens_[at + 1] == "["; ++dimension) {
      const std::size_t first = at + 2;
      if (tokens_.is_range(at + 1)) break;
      at = tokens_.closing(at + 1);
      const std::string cause =
          fmt::format("the index {} in {} can be out of range", quotable(first, at), quotable(name, last + 1));
      // One more bit makes the index signed, whatever its own type is.
      const std::string index = fmt::format("$signed({{({0}) < 0, {0}}})", rewritten(first, at, false));
      const std::string fits =
          fmt::format("$unsigned({0} - $low({1} , {2})) < $size({1} , {2})", index, array, dimension);
      // Every tool drops a write to a constant index beyond the outermost dimension, such as a loop's last iteration
      // may make. So that guard is a mux with the index on both sides. Yosys removes the mux if the index is constant.
      // Otherwise the rule guarded_choice in lowering.cpp makes the out-of-range side unknown.
      text += is_written && dimension == 1
                  ? fmt::format(R"([{0} ? (* \reg = "{1}" *) {2} : {2}])", fits, cause, index)
                  : fmt::format("[{} ? {} : $signed({})]", fits, index, unknown_value(cause, 32));
    }
    for (std::size_t each = name + 1; keeps_lines && each <= at; ++each) text += tokens_.space_before(each, true);
    return text;
  }

  /// Returns the tokens' text without quotes, backslashes and control characters, so that it is safe in a string.
  [[nodiscard]] std::string quotable(std::size_t first, std::size_t end) const {
    std::string text = tokens_.text(first, end);
    std::erase_if(text, [](char c) { return c == '"' || c == '\\' || c < ' ' || c > '~'; });
    return text;
  }

  [[nodiscard]] bool is_case(std::size_t at) const { return listed("case casez casex", tokens_[at]); }

  [[nodiscard]] Claims claims_at(std::size_t at) const {
    const std::string_view token = tokens_[at];
    if (!enabled_) return {};
    if (is_case(at + 1)) return {listed("unique unique0", token), listed("unique priority", token)};
    return {token == "parallel_case", token == "full_case"};
  }

  /// Returns whether the token is a based number with any of `digits`, or a parameter whose value has such a number.
  [[nodiscard]] bool has_digit(std::size_t at, std::string_view digits) const {
    const auto is_such = [&](std::size_t each) {
      return tokens_[each].starts_with('\'') && tokens_[each].find_first_of(digits) != std::string::npos;
    };
    const auto [first, end] = constants_.equal_range(tokens_[at]);
    return is_such(at) || std::any_of(first, end, [&](const auto& constant) { return is_such(constant.second); });
  }

  /// In a plain case statement x, z and ? match nothing, and in casez x matches nothing. But Yosys may take them for
  /// wildcards, and drop the items that they seem to hide. So a label with one becomes an unknown value of its width.
  void mark_false_wildcards(std::size_t at) {
    if (tokens_[at] == "casex") return;
    const std::size_t end = tokens_.closing(at);
    for (std::size_t item = tokens_.closing(at + 1) + 1; item < end; item = tokens_.statement_end(item) + 1) {
      for (std::size_t label = item; label < end && !listed(": default", tokens_[label]); ++label) {
        if (tokens_[label + 1] == "[" || !has_digit(label, tokens_[at] == "case" ? "xXzZ?" : "xX")) continue;
        marks_[label] =
            fmt::format(" ^ $signed({})",
                        unknown_value("an item has x, z or ?, which is no wildcard in this kind of case statement", 1));
      }
    }
  }

  /// Returns the text to put before the case statement at `at`: for each claim, a copy of the statement as synthesis
  /// reads it, selected by an unknown bit. The original follows in the last `else` without its claims, as a simulator
  /// reads it. So a proof holds only if the readings agree.
  std::string tools_readings(std::size_t at, Claims claims) {
    const std::size_t items = tokens_.closing(at + 1) + 1;
    if (const std::string_view comment = tokens_.gap_before(items); is_directive_comment(comment)) {
      claims.parallel |= comment.find("parallel_case") != std::string::npos;
      claims.full |= comment.find("full_case") != std::string::npos;
    }
    const auto reading = [&](const char* attribute, const char* cause, const std::string& body) {
      return fmt::format("if ({}) (* {} *) {} {} {} endcase else ", unknown_value(cause, 1), attribute, tokens_[at],
                         rewritten(at + 1, items, false), body);
    };
    has_readings_ |= claims.parallel || claims.full;
    std::string readings;
    if (claims.parallel) {
      // The items are copied in reverse, since Yosys would drop one that is wholly hidden by those before it.
      std::string reversed;
      for (std::size_t item = items; item < tokens_.closing(at); item = tokens_.statement_end(item) + 1)
        reversed.insert(0, rewritten(item, tokens_.statement_end(item) + 1, false) + " ");
      readings = reading("parallel_case", "two items of a unique or parallel case match at once", reversed);
    }
    if (!claims.full) return readings;
    return readings + reading("full_case", "no item of a unique, priority or full case matches",
                              rewritten(items, tokens_.closing(at), false));
  }

  /// Adds to `names` the names that the tokens from `first` up to `end` assign with =, directly or through tasks.
  void add_blocking(std::size_t first, std::size_t end, std::set<std::string>& names) {
    std::set<std::string> seen;
    for (std::size_t at = first; at < end; ++at) {
      const auto task = tasks_.find(tokens_[at]);
      if (task != tasks_.end() && names.emplace(tokens_[at]).second) {
        add_blocking(task->second + 1, tokens_.closing(task->second - 1), names);
      }
      if (task != tasks_.end()) {  // Its arguments may be outputs.
        for (; at < end && tokens_[at] != ";"; ++at) names.insert(quotable(at, at + 1));
      }
      if (tokens_.is_name(at)) seen.insert(quotable(at, at + 1));
      if (listed(assignment_operators, tokens_[at])) names.merge(seen);
      if (listed("( [", tokens_[at])) at = tokens_.closing(at);
      if (listed("; :", tokens_[at])) seen.clear();
    }
  }

  /// If the block at `always` is clocked and has blocking assignments, routes its clock through an OR with 0 whose
  /// attribute axmed_block lists the assigned names. Each instance of the block thus has a distinct clock net, by which
  /// races between blocks can be found.
  void mark_clock(std::size_t always) {
    if (tokens_[always + 1] != "@" || tokens_[always + 2] != "(") return;
    const std::size_t body = tokens_.closing(always + 2) + 1;
    const std::size_t end = tokens_.statement_end(body);
    std::set<std::string> names;
    add_blocking(body, end, names);
    std::vector<std::size_t> edges;  // The last token of each signal.
    for (std::size_t at = always + 3; at < body && !names.empty(); ++at) {
      if (!listed("posedge negedge", tokens_[at])) continue;
      while (at + 2 < body && !listed("or ,", tokens_[at + 1])) ++at;
      edges.push_back(at);
    }
    // The block tests its asynchronous resets, and does not test its clock.
    const auto is_tested = [&](std::size_t edge) { return tokens_.has(body, end, tokens_[edge]); };
    const auto clock = edges.size() == 1 ? edges.begin() : std::ranges::find_if_not(edges, is_tested);
    if (clock != edges.end())
      marks_[*clock] = fmt::format(R"( | (* axmed_block = "{}" *) 1'b0)", fmt::join(names, " "));
  }

  VerilogTokens tokens_;
  bool enabled_;
  bool has_readings_ = false;                   ///< Whether a case statement has been copied as synthesis reads it.
  std::map<std::string_view, int> dimensions_;  ///< The number of unpacked dimensions of each array.
  std::set<std::size_t> declarations_;          ///< The tokens that declare a name.
  std::set<std::string_view> types_;
  std::multimap<std::string_view, std::size_t> constants_;  ///< The numbers in the value of each parameter.
  std::map<std::string_view, std::size_t> tasks_;           ///< The token after each keyword `task`.
  std::map<std::size_t, std::string> marks_;                ///< The text to insert after a token.
};

/// Whether a function, a task or an always block starts here, and declares a static variable with an initial value. The
/// language gives the variable that value only once, but synthesis may give it the value on every call.
bool has_static_initial_value(const VerilogTokens& tokens, std::size_t start) {
  const bool is_block = tokens[start].starts_with("always");
  if ((!is_block && !listed("function task", tokens[start])) || tokens[start - 1] == "import") return false;
  const bool is_automatic = tokens[start + 1] == "automatic";
  const std::size_t end = is_block ? tokens.statement_end(start) : tokens.size();
  for (std::size_t at = start + 1; at < end && !listed("endfunction endtask", tokens[at]); ++at) {
    if (tokens[at] == "(") at = tokens.closing(at);  // The variable of a for loop is always automatic.
    const bool starts_statement =
        listed("; begin", tokens[at - 1]) || (tokens[at - 2] == ":" && tokens[at - 3] == "begin");
    if (!starts_statement || !tokens.is_name(at) || (is_automatic && tokens[at] != "static")) continue;
    // A declaration is a type, perhaps with ranges, and then a name. No other statement starts with two such words.
    std::size_t name = at + 1;
    while (listed("[ ::", tokens[name])) name = tokens[name] == "[" ? tokens.closing(name) + 1 : name + 2;
    if (!tokens.is_name(name) || listed("automatic const localparam parameter begin end else if for case default "
                                        "endcase do forever return unique priority",
                                        tokens[at]))
      continue;
    for (; name < end && tokens[name] != ";"; name = tokens.closing(name) + 1) {
      if (tokens[name] == "=") return true;
    }
  }
  return false;
}

}  // namespace

std::string for_yosys(const std::string& text, bool with_guards) { return Guards(text, with_guards).run() + "\n"; }

std::string unguarded_construct(const std::string& text, bool for_slang) {
  const VerilogTokens tokens(text);
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    if (listed("unique unique0 priority", tokens[at]) && tokens[at + 1] == "if") return "a unique or priority if";
    if (for_slang && has_static_initial_value(tokens, at))  // The older reader refuses such a variable.
      return "a static variable with an initial value, in a function, a task or a block";
  }
  if (!for_slang) return "";
  Guards guards(text, true);
  guards.run();
  return guards.has_guarded_statements()
             ? "a unique, priority, parallel or full case, a false wildcard, or a clocked block that assigns with ="
             : "";
}

}  // namespace axmed::check
