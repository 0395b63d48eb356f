/// Runs code once, on inputs that are only names. A choice between two values by their own comparison becomes a node.
/// Both arms of such an `if` are run, and each cell that they leave different must be that kind of choice.
///
/// machine.cpp runs statements, values.cpp expressions, and calls.cpp functions and macros.
#pragma once

#include <functional>
#include <set>

#include "formats/code/memory.hpp"
#include "formats/code/outline.hpp"

namespace axmed::code {

/// What the code did.
struct Run {
  Memory memory;
  std::optional<Memory::Content> result;               ///< What it returned, or handed to a last call.
  std::vector<std::pair<Variable, Value>> parameters;  ///< Of the function, each with its input.
  std::map<int, std::int64_t> sizes;                   ///< Of arrays that are parameters, by term.
  bool skipped_calls = false;
};

class Machine {
 public:
  Machine(const Text& text, const Outline& outline, const ReadOptions& options)
      : text_(text), outline_(outline), options_(options) {}

  /// Throws Refusal.
  [[nodiscard]] Run run() &&;

 private:
  enum class Flow { next, leave, result };
  struct Named {
    Cell cell;
    bool indexable = true;  ///< Not if it is a copy of something, which might be a whole array.
  };
  using Scope = std::map<std::string_view, Named>;
  /// A call, and how to run its definition if it has one.
  struct Call {
    const Expression& written;
    std::string_view name;
    std::function<void()> definition;
    std::string_view array;  ///< What bare numbers index, if the definition shows that.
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
  std::vector<Scope> scopes_{1};  ///< The first holds what is not declared in the code.
  std::size_t frame_ = 1;         ///< The first scope of the function that is running.
  std::vector<Node> known_;       ///< The arms that are running: in each, term a is not above term b.
  std::optional<Memory::Content> returned_;
  const Statement* last_ = nullptr;
  std::map<const Function*, std::pair<std::vector<Variable>, std::vector<Statement>>> parsed_;
  std::map<std::string_view, bool> assumed_;   ///< By name, whether it is taken to exchange without comparing.
  std::optional<std::string> numbered_array_;  ///< What bare numbers index, if no definition shows that.
  std::set<int> statics_;                      ///< The terms of what starts with a value only in the first call.
  bool trying_ = false;                        ///< Whether a definition is being tried on numbers.
  int definitions_ = 0;                        ///< That are running.
  int depth_ = 0;
  std::int64_t steps_ = 0;
};

/// Puts the machine's scopes and counters back when it goes, even after a refusal.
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
