/// A symbolic interpreter, which runs the code once on unknown inputs to find the network that the code computes.
///
/// Integers are computed exactly, so loops and conditions on constants simply run. Comparing two data values gives a
/// `less` term (see memory.hpp). Choosing between the same two values by that term, as in a < b ? a : b, gives the
/// minimum or the maximum of a node. For an `if` on such a comparison, both arms are run. Each cell that the arms leave
/// different must be that kind of choice, or else the cell no longer holds data.
///
/// machine.cpp runs statements, values.cpp evaluates expressions, and calls.cpp handles functions and macros.
#pragma once

#include <functional>
#include <set>

#include "formats/code/memory.hpp"
#include "formats/code/outline.hpp"

namespace axmed::code {

/// The outcome of running the code, from which graph_of() makes the network.
struct Run {
  Memory memory;
  std::optional<Memory::Content> result;               ///< The value returned, or passed to a final call.
  std::vector<std::pair<Variable, Value>> parameters;  ///< The function's parameters, each with its input term.
  std::map<int, std::int64_t> sizes;                   ///< The lengths of array parameters, by input term.
  /// Whether a call was skipped because `skip_call` names it.
  bool skipped_calls = false;
};

class Machine {
 public:
  Machine(const Text& text, const Outline& outline, const ReadOptions& options)
      : text_(text), outline_(outline), options_(options) {}

  /// Parses and runs the outline's code. Throws Refusal.
  [[nodiscard]] Run run() &&;

 private:
  /// How a statement ended: normally, by `break`, or by `return`.
  enum class Flow { next, leave, result };
  /// What a variable's name refers to.
  struct Named {
    Cell cell;
    /// False if the variable was initialised with a copy of something, which might be a whole array. Subscripts and
    /// members of such a variable are refused.
    bool indexable = true;
  };
  using Scope = std::map<std::string_view, Named>;
  /// A call that stands as a statement.
  struct Call {
    const Expression& written;
    std::string_view name;
    std::function<void()> definition;  ///< Runs the macro or function. Empty if there is no usable definition.
    std::string_view array;            ///< The array that the numbers in S(0, 1) index, if the definition shows it.
  };
  class Within;

  Flow execute(const Statement& statement);
  Flow execute_all(std::span<const Statement> statements, bool outermost = false);
  Flow branch(const Statement& statement);
  Flow loop(const Statement& statement);
  void effect(const Expression& expression);
  void declare(const Variable& variable, std::optional<Value> initial);
  void refer(const Variable& variable, Cell cell);
  void bind_parameters();
  void count_step(std::size_t offset);

  Value evaluate(const Expression& expression);
  Value without_effects(const Expression& expression);
  Value operate(std::string_view sign, Value a, Value b, std::size_t offset);
  Value prefix(const Expression& expression);
  Value choose(Value test, Value yes, Value no, std::size_t offset);
  Value extreme(Value a, Value b, bool greater, std::size_t offset);
  Cell cell_of(const Expression& expression);
  [[nodiscard]] std::string type_around(std::string_view name) const;
  Named find(std::string_view name, std::size_t offset);
  Value store(Cell cell, Value value, std::size_t offset);

  void call_statement(const Expression& call, const Statement* macro);
  Value call_value(const Expression& call);
  Value invoke(const Function& function, const Expression& call);
  void run_swap(const Call& call);
  void assume_swap(const Call& call);
  bool is_descending(const Call& call, Cell first, Cell second);
  std::optional<std::pair<Cell, Cell>> operands(const Call& call);
  void last_call(const Call& call);
  [[nodiscard]] const Function* definition_of(const Expression& call) const;

  const Text& text_;
  const Outline& outline_;
  const ReadOptions& options_;
  Run run_;
  Memory& memory_ = run_.memory;
  std::vector<Scope> scopes_{1};  ///< Innermost last. The first has the names that the code does not declare.
  std::size_t frame_ = 1;         ///< The index of the first scope of the function that is running.
  /// One entry for each running arm of an `if` that compares data. Within that arm, term a is known to be <= term b.
  std::vector<Node> known_;
  /// The value of the latest `return`, until the caller takes it.
  std::optional<Memory::Content> returned_;
  /// The code's last top-level statement, apart from empty statements and `break`.
  const Statement* last_ = nullptr;
  /// The parameters and body of each function that has been called, so that a function is parsed only once.
  std::map<const Function*, std::pair<std::vector<Variable>, std::vector<Statement>>> parsed_;
  /// The names of the calls that were assumed to be swaps. True means a plain exchange, and false a compare-and-swap.
  std::map<std::string_view, bool> assumed_;
  /// The array that the numbers in S(0, 1) are taken to index, if no definition shows it.
  std::optional<std::string> numbered_array_;
  /// The address terms of initialised static variables, which are sure to have their initial value only in the first
  /// call.
  std::set<int> statics_;
  bool trying_ = false;  ///< Whether is_descending() is running a definition on sample integers.
  int definitions_ = 0;  ///< The number of called functions and macros that are running.
  int depth_ = 0;        ///< The number of Within guards that exist.
  std::int64_t steps_ = 0;
};

/// A guard around the execution of one statement, expression or call. The constructor counts a step against the limits.
/// The destructor restores the machine's scopes, known comparisons and counters of depth, even after a Refusal.
class Machine::Within {
 public:
  Within(Machine& machine, std::size_t offset);
  ~Within();
  Within(const Within&) = delete;
  Within& operator=(const Within&) = delete;

 private:
  Machine& machine_;
  std::size_t scopes_;
  std::size_t frame_;
  std::size_t known_;
  int definitions_;
};

}  // namespace axmed::code
