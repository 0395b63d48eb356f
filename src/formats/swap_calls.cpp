/// Networks in source text: a run of calls such as SORT(p[0], p[1]), op(p0, p1) or sw(0, 1). Anything among or beside
/// them that could also move the values is refused, since leaving it out would give a wrong answer.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "formats/readers.hpp"
#include "formats/statements.hpp"

namespace axmed {
namespace {

struct Operand {
  std::string_view array;  ///< Empty for a bare number.
  std::int64_t index = 0;
  Token token;
  std::size_t length = 0;  ///< In tokens.
};

std::optional<std::int64_t> number_in(std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// p[3], p + 3, p3 or 3, at the start of the tokens.
std::optional<Operand> operand_at(Statement tokens) {
  if (tokens.empty()) return std::nullopt;
  const Token first = tokens[0];
  if (is_name(first) && tokens.size() >= 3) {
    const auto index = number_in(tokens[2]);
    if (index && tokens[1] == "[" && tokens.size() >= 4 && tokens[3] == "]") return Operand{first, *index, first, 4};
    if (index && tokens[1] == "+") return Operand{first, *index, first, 3};
  }
  const std::size_t digits = first.find_last_not_of("0123456789") + 1;
  const auto index = number_in(first.substr(digits));
  if (!index || (digits > 0 && !is_name(first))) return std::nullopt;
  return Operand{first.substr(0, digits), *index, first, 1};
}

struct Swap {
  std::size_t statement = 0;
  Token name;
  Operand low;
  Operand high;
};

std::optional<Swap> swap_in(Statement statement) {
  const std::size_t bracket = call_bracket(statement);
  if (bracket == 0) return std::nullopt;
  Statement rest = statement.subspan(bracket + 1);
  const auto argument = [&](std::string_view after) -> std::optional<Operand> {
    if (!rest.empty() && (rest[0] == "&" || rest[0] == "*")) rest = rest.subspan(1);
    const auto operand = operand_at(rest);
    if (!operand || operand->length >= rest.size() || rest[operand->length] != after) return std::nullopt;
    rest = rest.subspan(operand->length + 1);
    return operand;
  };
  const auto low = argument(",");
  const auto high = low ? argument(")") : std::nullopt;
  if (!low || !high) return std::nullopt;
  return Swap{0, statement[bracket - 1], *low, *high};
}

class SwapReader {
 public:
  SwapReader(const Source& source, const ReadOptions& options)
      : source_(source), options_(options), tokens_(tokens_of(source)), statements_(statements_of(tokens_)) {
    std::erase_if(statements_, [&](Statement statement) {
      const std::size_t bracket = call_bracket(statement);
      return bracket > 0 && std::ranges::count(options.skipped_calls, statement[bracket - 1]) > 0;
    });
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      auto swap = swap_in(statements_[i]);
      if (!swap || (!options.swap_calls.empty() && std::ranges::count(options.swap_calls, swap->name) == 0)) continue;
      swap->statement = i;
      swaps_.push_back(*swap);
    }
  }

  [[nodiscard]] bool found_any() const { return !swaps_.empty(); }

  RawPairs read() {
    if (swaps_.empty()) source_.fail(0, "there is no call with two operands here, such as SORT(p[0], p[1])");
    const Swap& first = swaps_.front();
    array_ = first.low.array;
    for (std::size_t i = 0; i < swaps_.size(); ++i) {
      const Swap& swap = swaps_[i];
      if (i > 0 && swap.statement > swaps_[i - 1].statement + 1) between(swaps_[i - 1].statement + 1, swap);
      if (options_.swap_calls.empty() && swap.name != first.name) {
        fail(swap.name, fmt::format("both {} and {} are called with two operands, and they may not do the same; name "
                                    "each swap with --swap-call, or pass one over with --skip-call",
                                    first.name, swap.name));
      }
      for (const Operand& operand : {swap.low, swap.high}) {
        if (operand.array == array_) continue;
        fail(operand.token,
             "this operand is not of the same array as the first; if the text holds several networks, "
             "say with --lines FIRST-LAST which lines hold one");
      }
      raw_.add(source_, placed(swap.low), placed(swap.high));
    }
    raw_.assumptions.push_back(fmt::format("{}(a, b) leaves the minimum in a and the maximum in b", first.name));
    before(first.statement);
    after(swaps_.back().statement + 1);
    return std::move(raw_);
  }

 private:
  [[nodiscard]] std::size_t offset_of(Token token) const { return token.data() - source_.text().data(); }
  [[nodiscard]] Placed placed(const Operand& operand) const { return {operand.index, offset_of(operand.token)}; }
  [[noreturn]] void fail(Token token, std::string_view message) const { source_.fail(offset_of(token), message); }

  [[noreturn]] void not_understood(Statement statement) const {
    const std::size_t bracket = call_bracket(statement);
    const std::string cure =
        bracket > 0 ? fmt::format("if it leaves the values alone, give --skip-call {}", statement[bracket - 1])
                    : "write it as swaps, or leave it out with --lines FIRST-LAST";
    fail(statement[0], fmt::format("{} is not understood as a swap of two operands, and may change the result; {}",
                                   source_.quote(offset_of(statement[0])), cure));
  }

  [[noreturn]] void between(std::size_t first, const Swap& next) const {
    const auto gap = std::span(statements_).subspan(first, next.statement - first);
    if (std::ranges::any_of(gap, [](Statement other) { return other[0] == "}" || other[0] == "return"; })) {
      fail(next.name, "a second network seems to start here; say with --lines FIRST-LAST which lines hold one");
    }
    not_understood(gap.front());
  }

  /// The values that some tokens mention. If swaps take bare numbers, those are the elements of any array.
  [[nodiscard]] std::vector<Operand> values_in(Statement tokens) const {
    std::vector<Operand> found;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const auto operand = operand_at(tokens.subspan(i));
      if (operand && (array_.empty() ? operand->length == 4 : operand->array == array_)) found.push_back(*operand);
    }
    return found;
  }

  [[nodiscard]] bool assigns_a_value(Statement statement) const {
    const auto target = operand_at(statement);
    return target && target->length < statement.size() && statement[target->length] == "=" &&
           !values_in(statement.first(target->length)).empty();
  }

  [[nodiscard]] bool is_call_on_values(Statement statement) const {
    if (call_bracket(statement) == 0) return false;
    if (!array_.empty()) return values_in(statement).size() >= 2;
    return std::ranges::count_if(statement, [](Token token) { return number_in(token).has_value(); }) >= 2;
  }

  /// Loading the values is fine; combining them is not. The look ends where the enclosing block starts.
  void before(std::size_t end) const {
    int depth = 0;
    for (std::size_t i = end; i-- > 0;) {
      const Statement statement = statements_[i];
      depth += statement[0] == "}" ? 1 : statement[0] == "{" ? -1 : 0;
      if (depth < 0) break;
      const bool combines = (assigns_a_value(statement) || statement[0] == "if") && values_in(statement).size() >= 2;
      if (depth == 0 && (combines || is_call_on_values(statement))) not_understood(statement);
    }
  }

  /// The output is the value that is returned, or else the only one that is read.
  void after(std::size_t first) {
    std::vector<Operand> read;
    int depth = 0;
    for (const Statement statement : std::span(statements_).subspan(first)) {
      depth += statement[0] == "{" ? 1 : statement[0] == "}" ? -1 : 0;
      if (depth < 0) break;
      const std::vector<Operand> values = values_in(statement);
      if (statement[0] == "return") {
        if (values.size() > 1 && !options_.output_wire) {
          fail(statement[0], "this returns a mix of values, and a network has one output; name it with --output-wire");
        }
        if (values.size() == 1) read = values;
        break;
      }
      if (assigns_a_value(statement) || values.size() > 1 || is_call_on_values(statement)) not_understood(statement);
      read.insert(read.end(), values.begin(), values.end());
    }
    if (read.size() != 1 || options_.output_wire) return;
    raw_.output = placed(read[0]);
    raw_.assumptions.push_back(fmt::format("the output is wire {}, which line {} reads (--output-wire)", read[0].index,
                                           source_.line_of(offset_of(read[0].token))));
  }

  const Source& source_;
  const ReadOptions& options_;
  std::vector<Token> tokens_;
  std::vector<Statement> statements_;
  std::vector<Swap> swaps_;
  std::string_view array_;
  RawPairs raw_;
};

}  // namespace

bool has_swap_calls(const Source& source) { return SwapReader(source, {}).found_any(); }

RawPairs read_swap_calls(const Source& source, const ReadOptions& options) {
  return SwapReader(source, options).read();
}

}  // namespace axmed
