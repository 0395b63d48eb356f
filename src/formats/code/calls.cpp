/// The part of the machine that handles calls of functions and macros.
///
/// If the text defines the callee, the definition is run. A call statement on two operands, such as SORT(a, b), must
/// turn out to be a compare-and-swap. If its definition is absent or too hard to follow, the call is assumed to be a
/// compare-and-swap, and the verdict states that assumption.
#include <fmt/format.h>

#include <algorithm>

#include "formats/code/machine.hpp"

namespace axmed::code {
namespace {

std::span<const Expression> arguments_of(const Expression& call) { return std::span(call.parts).subspan(1); }

/// Returns whether an operand is written like an address: &a or p + 1.
bool is_address(const Expression& operand) {
  return operand.word == "&" || (operand.kind == Expression::binary && operand.word == "+");
}

/// Returns whether an operand is written like a cell: x, p[i], s.m or *p.
bool is_place(const Expression& operand) {
  return operand.kind == Expression::name || operand.kind == Expression::index || operand.kind == Expression::member ||
         (operand.kind == Expression::prefix && operand.word == "*");
}

/// Returns whether evaluating an expression might change a variable.
bool has_effects(const Expression& expression) {
  return expression.kind == Expression::call || expression.kind == Expression::assignment || expression.word == "++" ||
         expression.word == "--" || std::ranges::any_of(expression.parts, has_effects);
}

/// Whether the text brings the standard library's swap into scope.
bool uses_standard_swap(Tokens tokens) {
  for (std::size_t i = 0; i + 3 < tokens.size(); ++i) {
    if (tokens[i].is("using") && (tokens[i + 2].is("std") || tokens[i + 3].is("swap"))) return true;
  }
  return false;
}

/// Refuses a call that is known not to be a compare-and-swap.
[[noreturn]] void no_swap(const Expression& call, std::string_view why) {
  throw Refusal{call.offset, fmt::format("is no compare-and-swap: {}", why), "mend that", false};
}

}  // namespace

/// Returns the function that a call runs. Returns null unless the text has exactly one function and no macro of that
/// name, and the name is not qualified by std::.
const Function* Machine::definition_of(const Expression& call) const {
  const Expression& callee = call.parts[0];
  if (callee.type == "std" || outline_.functions.count(callee.word) != 1 || text_.mentions_macro(callee.word))
    return nullptr;
  return &outline_.functions.find(callee.word)->second;
}

/// Runs a function on the call's arguments, in a new frame, and returns the function's result.
Value Machine::invoke(const Function& function, const Expression& call) {
  const Within within(*this, call.offset);
  if (!parsed_.contains(&function)) {
    std::vector<Variable> parameters = parse_parameters(text_, function.parameters);
    parsed_[&function] = {std::move(parameters), parse_statements(text_, function.body, false)};
  }
  const auto& [parameters, body] = parsed_.at(&function);
  const std::span<const Expression> arguments = arguments_of(call);
  if (arguments.size() != parameters.size()) throw Refusal{call.offset, "does not fit its function's parameters"};
  std::vector<Value> given;
  given.reserve(arguments.size());
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    given.push_back(parameters[i].reference && is_place(arguments[i]) ? cell_of(arguments[i]) : evaluate(arguments[i]));
  }

  frame_ = scopes_.size();
  scopes_.emplace_back();
  ++definitions_;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    Variable parameter{parameters[i].name, call.offset, parameters[i].type,
                       parameters[i].pointer || parameters[i].array};
    if (parameters[i].reference && is_place(arguments[i])) {
      refer(parameter, given[i]);
    } else {
      declare(parameter, given[i]);
    }
  }
  returned_.reset();
  execute_all(body);
  const auto result = std::exchange(returned_, std::nullopt);
  if (!result) return memory_.computed("nothing", {}, call.offset);
  return memory_.converted(result->value, type_of(function.result), call.offset);
}

/// Evaluates a call whose value is used. There are three cases, in this order:
/// - A function that the text defines is run.
/// - A call with two arguments and either "min" or "max" in its name is taken for that operation, if its definition is
///   absent or too hard. This is a condition of the verdict, unless the function is the standard library's.
/// - Any other call is assumed to fetch an input, if it comes before the first node and outside every called
///   definition. Calls with the same name and arguments fetch the same input.
Value Machine::call_value(const Expression& call) {
  const Expression& callee = call.parts[0];
  const std::string lower = lower_case(std::string(callee.word));
  const bool greater = lower.find("max") != std::string::npos;
  const bool extremum = call.parts.size() == 3 && greater != (lower.find("min") != std::string::npos);
  const Function* function = definition_of(call);
  if (function != nullptr) {
    const Memory::Mark mark = memory_.mark();
    try {
      const Value value = invoke(*function, call);
      if (!extremum || value.is_integer() || memory_.is_data(value) || !memory_[value.term].fault.empty()) return value;
    } catch (const Refusal& refusal) {
      if (!extremum || !refusal.too_hard) throw;
    }
    memory_.rewind(mark);
  }

  std::vector<Value> arguments;
  for (const Expression& argument : arguments_of(call)) arguments.push_back(evaluate(argument));
  if (extremum) {
    const bool defined = outline_.functions.contains(callee.word) || text_.mentions_macro(callee.word);
    const std::string_view owner = callee.kind == Expression::member ? callee.parts[0].word : callee.type;
    const bool library =
        owner == "std" || owner == "Math" || (callee.kind == Expression::name && owner.empty() && !defined);
    if (!library || !Token{callee.word}.is_any(" min max fmin fmax fminf fmaxf "))
      memory_.assume(fmt::format("{}(a, b) gives the {}", callee.word, greater ? "maximum" : "minimum"));
    if (Token{callee.word}.is_any(" fmin fmax fminf fmaxf ")) {
      const std::string type = callee.word.ends_with('f') ? "float" : "double";
      for (Value& value : arguments) {
        if (memory_.is_data(value) && memory_[value.term].type.empty()) memory_.assume("the values fit in " + type);
        value = memory_.converted(value, type, call.offset);
      }
    }
    return extreme(arguments[0], arguments[1], greater, call.offset);
  }
  if (memory_.nodes() > 0 || definitions_ > 0) {
    throw Refusal{call.offset, "is a call that is not understood, and may change the result"};
  }
  if (callee.kind != Expression::name) arguments.push_back(evaluate(callee));
  memory_.assume(fmt::format("{}(...) only fetches an input", callee.word));
  const Value key = memory_.computed(callee.word, arguments, call.offset);
  return memory_.add({.kind = Term::input, .name = fmt::format("{}(...)", callee.word), .offset = call.offset},
                     fmt::format("call {}", key.term));
}

/// Runs a call that stands as a statement. `macro` is the statement if the callee is a macro, and otherwise null.
void Machine::call_statement(const Expression& written, const Statement* macro) {
  Call call{written, written.parts[0].word};
  if (std::ranges::count(options_.skipped_calls, call.name) > 0) {
    run_.skipped_calls = true;
    return memory_.assume(fmt::format("{}(...) leaves the values alone", call.name));
  }
  if (macro != nullptr) {
    call.array = macro->array;
    call.definition = [&] {
      const Within within(*this, written.offset);
      ++definitions_;
      // If a function has the same name as the macro, the macro may not be in force, so its expansion is not trusted.
      if (macro->body.empty() || outline_.functions.contains(call.name) || execute(macro->body[0]) != Flow::next)
        throw Refusal{written.offset, "is a macro whose definition is not understood"};
    };
  } else if (const Function* function = definition_of(written)) {
    call.array = last_array(function->body);
    call.definition = [&, function] { invoke(*function, written); };
  }
  if (!call.definition) return operands(call) ? assume_swap(call) : last_call(call);
  // Within an arm of a comparison, as in "if (a > b) swap(a, b)", the call should be a plain exchange. So the
  // definition is run without the check for a compare-and-swap, as it is in a trial on integers or without two
  // operands.
  if (!known_.empty() || trying_ || !operands(call)) return call.definition();
  run_swap(call);
}

/// Returns the two cells on which a call operates, if the call has one of the forms s(a, b), s(&a, &b), s(p, p + 1),
/// s(0, 1) and s(p, 0, 1). Otherwise returns nothing.
std::optional<std::pair<Cell, Cell>> Machine::operands(const Call& call) {
  const std::span<const Expression> given = arguments_of(call.written);
  if (given.size() < 2 || given.size() > 3 || std::ranges::any_of(given, has_effects)) return std::nullopt;
  const std::size_t offset = call.written.offset;
  const Value first = evaluate(given[given.size() - 2]);
  const Value second = evaluate(given.back());
  if (first.is_integer() && second.is_integer()) {
    // If no definition shows which array the numbers index, take the last array that the code subscripts after this
    // call, or else the array of the latest load.
    if (!numbered_array_ && call.array.empty()) {
      const auto after = std::ranges::upper_bound(outline_.code, offset, {}, &Token::offset);
      numbered_array_ = last_array({after, outline_.code.end()});
      if (numbered_array_->empty() && !memory_.loads().empty())
        numbered_array_ = memory_[memory_.loads().back().cell.term].name;
    }
    const std::string_view name = call.array.empty() && numbered_array_ ? *numbered_array_ : call.array;
    const Value array = given.size() == 3 ? evaluate(given[0]) : memory_.read(find(name, offset).cell, offset);
    return std::pair{operate("+", array, first, offset), operate("+", array, second, offset)};
  }
  if (given.size() == 3 || first.is_integer() || second.is_integer()) return std::nullopt;
  const auto points = [&](Value value) { return memory_.is(value, Term::storage) || value.plus != 0; };
  if (is_address(given[0]) || is_address(given[1]) || points(first) || points(second)) return std::pair{first, second};
  if (!is_place(given[0]) || !is_place(given[1])) return std::nullopt;
  const Cell low = cell_of(given[0]);
  return std::pair{low, cell_of(given[1])};
}

/// Runs the definition of a call on two operands, and checks that the call is a compare-and-swap. The writes are undone
/// so that each cell's old and new values can be compared, and are made again if the check passes. A definition that is
/// too hard, or that leaves something other than data in an operand, is left to assume_swap().
void Machine::run_swap(const Call& call) {
  const std::size_t offset = call.written.offset;
  const Memory::Mark mark = memory_.mark();
  const int nodes = memory_.nodes();
  try {
    call.definition();
  } catch (const Refusal& refusal) {
    if (!refusal.too_hard) throw;
    memory_.rewind(mark);
    return assume_swap(call);
  }
  const Memory::Changes changes = memory_.rewind(mark);
  std::vector<Value> before;
  std::vector<Value> after;
  for (const auto& [cell, content] : changes) {
    before.push_back(memory_.look(cell, offset));
    after.push_back(content.value);
  }
  // Whether `low` is the minimum of two of the old values, and the matching maximum is among the new values.
  const auto swaps = [&](Value low) {
    const auto has = [](const std::vector<Value>& values, Value value) {
      return std::ranges::count(values, value) > 0;
    };
    return memory_.is(low, Term::minimum) && has(after, {low.term + 1}) && has(before, memory_[low.term].a) &&
           has(before, memory_[low.term].b);
  };
  // A definition that makes several nodes and orders more than two values is no single swap, but a part of the network.
  // Such a definition is accepted here, and is judged with the rest of the network.
  const auto ordered = [&](Value value) { return memory_.is_data(value) && memory_.from_node(value); };
  if ((memory_.nodes() <= nodes + 1 || std::ranges::count_if(after, ordered) <= 2) &&
      std::ranges::none_of(after, swaps)) {
    const auto [first, second] = operands(call).value_or(std::pair<Cell, Cell>{});
    bool too_hard = false;
    for (const auto& [cell, content] : changes) {
      if (memory_.is_data(content.value)) continue;
      const std::string fault = content.value.is_integer() ? "" : memory_[content.value.term].fault;
      if (!fault.empty()) no_swap(call.written, "it " + fault);
      too_hard = too_hard || cell == first || cell == second;
    }
    if (too_hard) return assume_swap(call);
    no_swap(call.written,
            "by its definition, it does not leave the minimum in one operand and the maximum in the other");
  }
  for (const auto& [cell, content] : changes) memory_.write(cell, content);
}

/// Runs a definition that is too hard to follow symbolically on a few pairs of integers, and returns whether it puts
/// the maximum in `first`. The trials cannot prove that the call is a compare-and-swap, but may disprove it: Refusal is
/// thrown if a trial changes the values, or if the trials disagree on the order. A trial that cannot be run is ignored.
bool Machine::is_descending(const Call& call, Cell first, Cell second) {
  std::optional<bool> descending;
  for (const auto& [a, b] : {std::pair{1, 2}, {2, 1}, {7, 7}, {100, 3}, {3, 100}, {0, 64}, {65, 0}}) {
    const Memory::Mark mark = memory_.mark();
    memory_.write(first, {{Value::none, a}});
    memory_.write(second, {{Value::none, b}});
    bool ran = true;
    trying_ = true;
    try {
      call.definition();
    } catch (const Refusal&) {
      ran = false;
    }
    trying_ = false;
    const Value x = memory_.look(first, 0);
    const Value y = memory_.look(second, 0);
    memory_.rewind(mark);
    if (!ran || !x.is_integer() || !y.is_integer()) continue;
    const bool kept = (x.plus == a && y.plus == b) || (x.plus == b && y.plus == a);
    if (!kept || (a != b && descending.value_or(x > y) != (x > y))) {
      no_swap(call.written, fmt::format("by its definition, {} and {} become {} and {}", a, b, x.plus, y.plus));
    }
    if (a != b) descending = x > y;
  }
  return descending.value_or(false);
}

/// Handles a call on two operands whose definition is absent or too hard. Within an arm of a comparison, or in a trial
/// on integers, the call is taken for a plain exchange. Elsewhere it is taken for a compare-and-swap. The assumption
/// becomes a condition of the verdict, except for std::swap, which is known to be a plain exchange.
void Machine::assume_swap(const Call& call) {
  const std::size_t offset = call.written.offset;
  auto [first, second] = operands(call).value_or(std::pair<Cell, Cell>{});
  if (first == second) throw Refusal{offset, "has an operand that is compared with itself", "mend that", false};
  const Value a = memory_.read(first, offset);
  const Value b = memory_.read(second, offset);
  const bool defined = call.definition || outline_.functions.contains(call.name) || text_.mentions_macro(call.name);
  const bool standard =
      call.name == "swap" && (call.written.parts[0].type == "std" ||
                              (!defined && !assumed_.contains("swap") && uses_standard_swap(text_.tokens())));
  const bool exchanges = !known_.empty() || trying_;
  if (standard && !exchanges) no_swap(call.written, "the standard swap exchanges without comparing");

  if (!standard) {
    const bool named = std::ranges::count(options_.swap_calls, call.name) > 0;
    if (!named && !options_.swap_calls.empty() && !exchanges) return last_call(call);
    // One name cannot be both an exchange and a compare-and-swap. Nor can two names be assumed to do the same job,
    // unless `swap_call` names this call.
    for (const auto& [other, other_exchanges] : assumed_) {
      if (other == call.name ? other_exchanges == exchanges : named || other_exchanges != exchanges) continue;
      throw Refusal{offset,
                    fmt::format("has two operands, like the earlier call of {}, but may not do the same", other),
                    "name each swap with `swap_call`, or pass one over with `skip_call`", false};
    }
    assumed_.emplace(call.name, exchanges);
  }
  const std::string form = fmt::format("{}({}a, b)", call.name, call.written.parts.size() == 4 ? "array, " : "");
  if (exchanges) {
    if (!standard) memory_.assume(form + " exchanges a and b");
    store(first, b, offset);
    store(second, a, offset);
    return;
  }
  if (!memory_.is(operate("<", a, b, offset), Term::less)) {
    throw Refusal{offset, "has an operand that is not understood as one of the inputs"};
  }
  const bool descending = call.definition && is_descending(call, first, second);
  memory_.assume(fmt::format("{} leaves the minimum in {} and the maximum in {}", form, descending ? 'b' : 'a',
                             descending ? 'a' : 'b'));
  for (const bool greater : {false, true}) {
    const Value value = extreme(a, b, greater, offset);
    memory_.write(greater != descending ? second : first, {value, offset, true});
  }
}

/// Handles a call that is not understood as a swap. The call is accepted only if it is the code's last statement and
/// exactly one argument depends on a comparison, as in print(p[4]). That argument becomes the result.
void Machine::last_call(const Call& call) {
  std::vector<Value> values;
  const bool last = last_ != nullptr && last_->offset == call.written.offset && last_->kind == Statement::sequence &&
                    last_->body.size() == 1 && definitions_ == 0;
  for (const Expression& argument : last ? arguments_of(call.written) : std::span<const Expression>()) {
    if (const Value value = evaluate(argument); memory_.from_node(value)) values.push_back(value);
  }
  if (values.size() != 1) {
    throw Refusal{call.written.offset, "is not understood as a swap of two operands, and may change the result",
                  fmt::format("if it leaves the values alone, give `skip_call` {}", call.name)};
  }
  memory_.assume(fmt::format("{}(...) only takes the result", call.name));
  run_.result = {values[0], call.written.offset};
}

}  // namespace axmed::code
