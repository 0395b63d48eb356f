/// The part of the machine that runs statements: blocks, declarations, branches and loops.
#include "formats/code/machine.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace axmed::code {
namespace {

/// The limit on the nesting of running statements, expressions and calls.
constexpr int deepest = 300;
constexpr std::int64_t most_steps = 5'000'000;

bool is_empty(const Statement& statement) { return statement.kind == Statement::sequence && statement.body.empty(); }

}  // namespace

Machine::Within::Within(Machine& machine, std::size_t offset)
    : machine_(machine),
      scopes_(machine.scopes_.size()),
      frame_(machine.frame_),
      known_(machine.known_.size()),
      definitions_(machine.definitions_) {
  machine.count_step(offset);
  ++machine.depth_;
}

Machine::Within::~Within() {
  --machine_.depth_;
  machine_.scopes_.resize(scopes_);
  machine_.frame_ = frame_;
  machine_.known_.resize(known_);
  machine_.definitions_ = definitions_;
}

void Machine::count_step(std::size_t offset) {
  if (++steps_ <= most_steps && depth_ <= deepest) return;
  throw Refusal{.offset = offset, .cause = "runs too long, or calls too deeply, to be followed", .too_hard = false};
}

Run Machine::run() && {
  const std::vector<Statement> statements = parse_statements(text_, outline_.code, outline_.fragment);
  for (const Statement& statement : statements) {
    if (!is_empty(statement) && statement.kind != Statement::leave) last_ = &statement;
  }
  if (outline_.function != nullptr) bind_parameters();
  execute_all(statements, true);
  if (returned_) run_.result = returned_;
  if (returned_ && !outline_.fragment) {
    run_.result->value = memory_.converted(returned_->value, type_of(outline_.function->result), returned_->offset);
  }
  return std::move(run_);
}

/// Gives a cell to each parameter of the outline's function. If the whole function is read, this also records each
/// parameter's input, and the stated length of an array.
void Machine::bind_parameters() {
  std::vector<Variable> parameters;
  try {
    parameters = parse_parameters(text_, outline_.function->parameters);
  } catch (const Refusal&) {
    // Lines within a function need the parameters only for their types, and can do without them.
    if (!outline_.fragment) throw;
  }
  if (!outline_.fragment) scopes_.emplace_back();
  for (const Variable& parameter : parameters) {
    const Cell cell = memory_.add({.kind = Term::storage,
                                   .name = std::string(parameter.name),
                                   .type = parameter.type,
                                   .offset = parameter.offset});
    scopes_.back()[parameter.name] = {cell};
    if (outline_.fragment) continue;
    const Value input = memory_.look(cell, parameter.offset);
    run_.parameters.emplace_back(parameter, input);
    const Value size = parameter.size ? evaluate(*parameter.size) : input;
    if (size.is_integer()) run_.sizes[input.term] = size.plus;
  }
}

/// Runs statements until one of them breaks or returns. Statements that remain may be a second network, and are refused
/// if they directly follow the `break` or `return`, or if this is the `outermost` list.
Machine::Flow Machine::execute_all(std::span<const Statement> statements, bool outermost) {
  for (std::size_t i = 0; i < statements.size(); ++i) {
    const Flow flow = execute(statements[i]);
    if (flow == Flow::next) continue;
    if (outermost || statements[i].kind == Statement::result || statements[i].kind == Statement::leave) {
      for (const Statement& unreached : statements.subspan(i + 1)) {
        if (is_empty(unreached) || unreached.kind == Statement::leave) continue;
        throw Refusal{unreached.offset, "is never reached from the start, and may be a second network",
                      "say with `lines` FIRST-LAST which lines hold one"};
      }
    }
    return flow;
  }
  return Flow::next;
}

Machine::Flow Machine::execute(const Statement& statement) {
  const Within within(*this, statement.offset);
  const std::vector<Expression>& expressions = statement.expressions;
  switch (statement.kind) {
    case Statement::block:
      scopes_.emplace_back();
      return execute_all(statement.body);
    case Statement::sequence:
      return execute_all(statement.body);
    case Statement::once:
      return execute_all(statement.body) == Flow::result ? Flow::result : Flow::next;
    case Statement::branch:
      return branch(statement);
    case Statement::loop:
      return loop(statement);
    case Statement::leave:
      return Flow::leave;
    case Statement::result:
      if (!expressions.empty()) returned_ = {evaluate(expressions[0]), statement.offset};
      return Flow::result;
    case Statement::entry:
      if (memory_.nodes() == 0) break;
      throw Refusal{statement.offset, "may start a second network", "say with `lines` FIRST-LAST which lines hold one"};
    case Statement::effect:
      effect(expressions[0]);
      break;
    case Statement::macro:
      call_statement(expressions[0], &statement);
      break;
    case Statement::exchange: {
      const std::size_t count = expressions.size() / 2;
      std::vector<Value> values;
      for (const Expression& source : std::span(expressions).last(count)) values.push_back(evaluate(source));
      for (std::size_t i = 0; i < count; ++i) store(cell_of(expressions[i]), values[i], statement.offset);
      break;
    }
    case Statement::declaration:
      for (const Variable& variable : statement.variables) {
        if (variable.reference && variable.initial) {
          refer(variable, cell_of(*variable.initial));
        } else {
          declare(variable, variable.initial ? std::optional(evaluate(*variable.initial)) : std::nullopt);
        }
      }
      break;
  }
  return Flow::next;
}

/// Runs an expression that stands as a statement. Only a call, an assignment, ++, --, a cast to void and a string, such
/// as Python's docstring, are accepted.
void Machine::effect(const Expression& expression) {
  if (expression.kind == Expression::call) return call_statement(expression, nullptr);
  const bool acts = expression.kind == Expression::assignment || expression.word == "++" || expression.word == "--";
  const bool inert = (expression.kind == Expression::cast && expression.type == "void") ||
                     (expression.kind == Expression::opaque && expression.word.starts_with('"'));
  if (!acts && !inert) throw Refusal{expression.offset, "is not understood, and may change the result"};
  evaluate(expression);
}

/// Creates a variable in the innermost scope. An array gets two terms: the variable's cell, and the address of the
/// elements, which that cell holds. So an array is subscripted in the same way as a pointer.
void Machine::declare(const Variable& variable, std::optional<Value> initial) {
  const auto storage = [&](Term::Kind kind) {
    return memory_.add({.kind = kind,
                        .name = std::string(variable.name),
                        .type = variable.type,
                        .offset = variable.offset,
                        .local = true});
  };
  const bool listed = variable.initial && variable.initial->kind == Expression::list;
  const Cell cell = storage(Term::storage);
  scopes_.back()[variable.name] = {cell, !initial || listed || variable.pointer || variable.array};
  if (!variable.array && !listed) {
    if (initial) store(cell, *initial, variable.offset);
    if (initial && variable.is_static) statics_.insert(cell.term);
    return;
  }
  if (variable.initial && !listed) throw Refusal{variable.offset, "is not understood, and may change the result"};
  const Value elements = storage(Term::computed);
  memory_.write(cell, {elements, variable.offset});
  for (std::int64_t i = 0; listed && initial && i < std::ssize(variable.initial->parts); ++i) {
    store({elements.term, i}, memory_.read({initial->term, i}, variable.offset), variable.offset);
  }
  if (initial && variable.is_static) statics_.insert(elements.term);
}

/// Binds a reference to a cell. A reference whose type cannot hold all the cell's values refers to a converted copy.
void Machine::refer(const Variable& variable, Cell cell) {
  if (!cell.is_integer() && narrows(memory_[cell.term].type, variable.type))
    return declare(variable, memory_.read(cell, variable.offset));
  scopes_.back()[variable.name] = {cell};
}

/// Runs an `if`. A constant condition selects one arm. For a comparison of two data values, each arm is run and then
/// undone, and every cell that either arm wrote gets choose(test, value after the first arm, value after the second).
/// So "if (a > b) { t = a; a = b; b = t; }" leaves the minimum in a and the maximum in b.
Machine::Flow Machine::branch(const Statement& statement) {
  const Value test = evaluate(statement.expressions[0]);
  const auto run_arm = [&](std::size_t arm) {
    return arm < statement.body.size() ? execute(statement.body[arm]) : Flow::next;
  };
  if (test.is_integer()) return run_arm(test.plus != 0 ? 0 : 1);
  if (!memory_.is(test, Term::less)) {
    // Chosen lines may start with the test that leads to the network. Such a test is assumed to hold, if it is the last
    // statement of the fragment, has no `else`, and comes before every node. Any other condition is refused.
    if (!outline_.fragment || &statement != last_ || memory_.nodes() > 0 || statement.body.size() > 1) {
      throw Refusal{statement.offset, "is a condition that is not understood as a comparison of two values",
                    "if the network lies within it or after it, choose those lines with `lines` FIRST-LAST"};
    }
    memory_.assume("the condition at the start holds");
    return run_arm(0);
  }

  const Node order{memory_[test.term].a.term, memory_[test.term].b.term};
  std::array<Memory::Changes, 2> arms;
  for (const std::size_t arm : {0, 1}) {
    const Memory::Mark mark = memory_.mark();
    known_.push_back(arm == 0 ? order : Node{order.b, order.a});
    if (run_arm(arm) != Flow::next) throw Refusal{statement.offset, "ends the code early, which is not understood"};
    known_.pop_back();
    arms[arm] = memory_.rewind(mark);
  }
  for (const std::size_t arm : {0, 1}) {
    for (const auto& [cell, content] : arms[arm])
      arms[1 - arm].try_emplace(cell, Memory::Content{memory_.look(cell, statement.offset)});
  }
  // Both maps have the same cells here: an arm that did not write a cell was given the cell's value from before the
  // `if`.
  for (const auto& [cell, yes] : arms[0]) {
    const Memory::Content& no = arms[1].at(cell);
    const Value value = choose(test, yes.value, no.value, statement.offset);
    memory_.write(cell, {value, statement.offset, yes.unread || no.unread});
  }
  return Flow::next;
}

/// Runs a for loop, iteration by iteration. The condition must evaluate to an integer every time.
Machine::Flow Machine::loop(const Statement& statement) {
  scopes_.emplace_back();
  for (execute(statement.body[0]);; execute(statement.body[1])) {
    const Value test = evaluate(statement.expressions[0]);
    if (!test.is_integer()) {
      throw Refusal{statement.offset, "is a loop whose number of rounds is not plain",
                    "if the network lies within it, choose those lines with `lines` FIRST-LAST"};
    }
    const Flow flow = test.plus == 0 ? Flow::leave : execute(statement.body[2]);
    if (flow != Flow::next) return flow == Flow::result ? flow : Flow::next;
  }
}

}  // namespace axmed::code
