/// The symbolic values on which the machine computes, and the memory that holds them.
///
/// The inputs of the code are unknown, so a value is an integer or a term: a record of how the value arose, such as
/// "the input in p[3]" or "the minimum of terms 4 and 7". The minimum and maximum terms are the nodes of the network.
/// Addresses are terms too. Writes can be undone, so that the machine can run both arms of an `if`, or try out a
/// definition.
#pragma once

#include <compare>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/code/syntax.hpp"

namespace axmed::code {

/// An integer, or a term plus an integer, such as j - 1 or the address p + 3.
struct Value {
  static constexpr int none = -1;
  int term = none;  ///< The term's number in the Memory, or `none` for an integer.
  std::int64_t plus = 0;
  bool is_unsigned = false;  ///< Whether C computes with this integer modulo a power of two, so that it has no sign.

  [[nodiscard]] bool is_integer() const { return term == none; }
  friend auto operator<=>(const Value&, const Value&) = default;
};

/// A cell is a place that holds a value: a variable or an element of an array. A cell is identified by its address.
using Cell = Value;

/// A symbolic value. The same input, node or `computed` operation always gets the same term number, so values can be
/// compared by number. A node's minimum and maximum have consecutive numbers, with the minimum first.
struct Term {
  enum Kind {
    storage,   ///< The address of a variable.
    input,     ///< What a cell held at the start, or what an undefined function returned.
    minimum,   ///< The minimum of a and b.
    maximum,   ///< The maximum of a and b.
    less,      ///< The test a < b. It also stands for a <= b, since on a tie either answer selects equal values.
    computed,  ///< Anything else. Such a term may serve as an address, but never as the operand of a node.
  };

  Kind kind = computed;
  Value a;  ///< The first operand. For an input, the cell that held the input, if there is one.
  Value b;
  std::string name;
  std::string type;  ///< The value's type, or for an address the type that it points to. Empty if unknown.
  std::size_t offset = 0;
  int root = Value::none;  ///< The term that an address was computed from, such as p for p + i; else this term.
  bool from_node = false;  ///< Whether the term depends on a comparison of inputs.
  bool local = false;      ///< Set for storage that the code declares, and for an input that is read from it unwritten.
  std::string fault;       ///< For the result of a conversion that can lose values, the message that says so.
};

/// A record that an input, before any node changed it, was put in a cell. Loads help to decide which cells are the
/// wires.
struct Load {
  Cell cell;
  int input = 0;  ///< The input's term.
  std::size_t offset = 0;
};

/// Returns whether both types are known, and the type `to` cannot hold every value of the type `from`.
[[nodiscard]] bool narrows(const std::string& from, const std::string& to);

/// All terms, the contents of the cells, and the assumptions made so far. Each `offset` parameter is the place in the
/// source that a new term remembers, or that a Refusal points at.
class Memory {
 public:
  struct Content {
    Value value;
    std::size_t offset = 0;  ///< Where the write stands in the source.
    bool unread = false;  ///< Whether this may be the result: written after the first comparison, and not read since.
  };
  using Changes = std::map<Cell, Content>;

  [[nodiscard]] const Term& operator[](int term) const { return terms_[term]; }
  [[nodiscard]] int terms() const { return static_cast<int>(terms_.size()); }
  [[nodiscard]] int nodes() const { return static_cast<int>(nodes_.size()); }
  /// Returns whether the value is exactly a term of this kind, with no integer added.
  [[nodiscard]] bool is(Value value, Term::Kind kind) const;
  /// Returns whether the value is data: an input, or the minimum or maximum of a node. Data always equals one of the
  /// inputs, unchanged.
  [[nodiscard]] bool is_data(Value value) const;
  [[nodiscard]] bool from_node(Value value) const { return !value.is_integer() && terms_[value.term].from_node; }
  [[nodiscard]] std::string name_of(Value value) const;
  [[nodiscard]] std::string name_of_cell(Cell cell) const;

  /// Adds a term and returns it. If `key` is not empty and an earlier term has the same key, returns the earlier term.
  Value add(Term term, const std::string& key = "");
  /// Returns the term for an operation `how` on the operands `from`, whose result is not interpreted. The same
  /// operation on the same operands gives the same term.
  Value computed(std::string_view how, const std::vector<Value>& from, std::size_t offset);
  /// Returns the minimum of two data values; their maximum is the next term. Adds a node unless the two values already
  /// have one. Throws Refusal if neither value's type can hold all values of the other's.
  Value minimum(Value a, Value b, std::size_t offset);
  /// Returns the value as a variable of this type would hold it. If the conversion can lose data, the result is a
  /// `computed` term with a `fault`, which causes a refusal only if the term comes to matter. If the types do not tell
  /// whether data is lost, the data is assumed to fit.
  Value converted(Value value, const std::string& type, std::size_t offset);

  /// Records a load. An input of no stated type takes the type of the first typed cell that it is loaded into.
  void load(const Load& load);
  [[nodiscard]] const std::vector<Load>& loads() const { return loads_; }

  /// Returns what a cell holds, and clears the cell's `unread` flag. A cell that was never written holds an input,
  /// unless its address depends on a comparison.
  [[nodiscard]] Value read(Cell cell, std::size_t offset);
  /// Like read(), but leaves the `unread` flag alone. It is for the reader's inspections, which are no reads by the
  /// code.
  [[nodiscard]] Value look(Cell cell, std::size_t offset);
  void write(Cell cell, Content content);
  /// Returns every cell that has been written, with its current content.
  [[nodiscard]] const Changes& contents() const { return contents_; }

  /// A point in the run to which rewind() can return: the numbers of writes and of terms at that point.
  struct Mark {
    std::size_t writes = 0;
    int terms = 0;
  };
  [[nodiscard]] Mark mark() const { return {undo_.size(), terms()}; }
  /// Undoes the writes since `mark`, and returns the last content that each cell was given. Cells that were declared
  /// since `mark` are left out of the result. Terms and nodes are not removed.
  Changes rewind(Mark mark);

  /// Adds a condition on which the verdict rests, unless the condition is already listed.
  void assume(const std::string& condition);
  [[nodiscard]] const std::vector<std::string>& conditions() const { return conditions_; }

 private:
  void note_access(Cell cell, bool writes, std::size_t offset);

  /// How the addresses that share one root have been used; see note_access().
  struct Accesses {
    int base = Value::none;  ///< The term of the latest address.
    bool several = false;    ///< Whether the addresses have had different terms.
    bool written = false;
  };

  std::vector<Term> terms_;
  std::map<std::string, int> keyed_;          ///< From a key of add() to its term.
  std::map<std::pair<int, int>, int> nodes_;  ///< From a node's two operands, the lower term first, to its minimum.
  Changes contents_;
  std::vector<std::pair<Cell, std::optional<Content>>> undo_;  ///< For each write, the cell and its earlier content.
  std::map<int, Accesses> by_root_;
  std::vector<Load> loads_;
  std::vector<std::string> conditions_;
};

}  // namespace axmed::code
