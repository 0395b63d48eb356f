/// What the variables and arrays of a piece of code hold, when its inputs are only names.
#pragma once

#include <compare>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/code/syntax.hpp"

namespace axmed::code {

/// An integer, or a term plus an integer: j - 1, or the address p + 3.
struct Value {
  static constexpr int none = -1;
  int term = none;
  std::int64_t plus = 0;

  [[nodiscard]] bool is_integer() const { return term == none; }
  friend auto operator<=>(const Value&, const Value&) = default;
};

/// A place that holds a value is known by its address.
using Cell = Value;

/// Equal terms have one number. A node's minimum and maximum have neighbouring numbers, the minimum first.
struct Term {
  enum Kind {
    storage,   ///< The address of a variable.
    input,     ///< Whatever a cell held at the start, or a call fetched.
    minimum,   ///< Of a and b.
    maximum,   ///< Of a and b.
    less,      ///< Whether a is below b. On a tie either answer gives the same values, so <= is the same.
    computed,  ///< Anything else. It may serve as an address, and as nothing more.
  };

  Kind kind = computed;
  Value a;  ///< For an input, its cell, if it has one.
  Value b;
  std::string name;
  std::string type;  ///< Its own, or that of what it points to.
  std::size_t offset = 0;
  int root = Value::none;  ///< The term that an address was computed from.
  bool from_node = false;  ///< Whether it depends on a comparison.
  bool local = false;      ///< Storage that is declared in the code, and so holds nothing at first.
  std::string fault;       ///< Set if it is computed, and known to have lost a value.
};

/// A value that was put in a cell before anything was done with it.
struct Load {
  Cell cell;
  int input = 0;
  std::size_t offset = 0;
};

/// Whether both types are known, and the second cannot hold all values of the first.
[[nodiscard]] bool narrows(const std::string& from, const std::string& to);

class Memory {
 public:
  struct Content {
    Value value;
    std::size_t offset = 0;  ///< Of the write.
    bool unread = false;     ///< Written after the first comparison, and not read since.
  };
  using Changes = std::map<Cell, Content>;

  [[nodiscard]] const Term& operator[](int term) const { return terms_[term]; }
  [[nodiscard]] int terms() const { return static_cast<int>(terms_.size()); }
  [[nodiscard]] int nodes() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] bool is(Value value, Term::Kind kind) const;
  /// Whether it is one of the inputs, unchanged.
  [[nodiscard]] bool is_data(Value value) const;
  [[nodiscard]] bool from_node(Value value) const { return !value.is_integer() && terms_[value.term].from_node; }
  [[nodiscard]] std::string name_of(Value value) const;
  [[nodiscard]] std::string name_of_cell(Cell cell) const;

  /// A new term, or with a key the one that has it already.
  Value add(Term term, const std::string& key = "");
  Value computed(std::string_view how, const std::vector<Value>& from, std::size_t offset);
  /// The minimum of two data; the maximum is the next term.
  Value minimum(Value a, Value b, std::size_t offset);
  /// The value as a variable of this type holds it.
  Value converted(Value value, const std::string& type, std::size_t offset);

  /// An input of no stated type has that of the first variable that it is loaded into.
  void load(const Load& load);
  [[nodiscard]] const std::vector<Load>& loads() const { return loads_; }

  [[nodiscard]] Value read(Cell cell, std::size_t offset);
  /// Like read(), but not on the code's behalf.
  [[nodiscard]] Value look(Cell cell, std::size_t offset);
  void write(Cell cell, Content content);
  [[nodiscard]] const Changes& contents() const { return contents_; }

  struct Mark {
    std::size_t writes = 0;
    int terms = 0;
  };
  [[nodiscard]] Mark mark() const { return {undo_.size(), terms()}; }
  /// Takes back the writes since then, and returns those to cells that were not declared since.
  Changes rewind(Mark mark);

  /// Adds to what the verdict rests on, once.
  void assume(const std::string& condition);
  [[nodiscard]] const std::vector<std::string>& conditions() const { return conditions_; }

 private:
  void note_access(Cell cell, bool writes, std::size_t offset);

  struct Accesses {
    int base = Value::none;
    bool several = false;
    bool written = false;
  };

  std::vector<Term> terms_;
  std::map<std::string, int> keyed_;
  std::map<std::pair<int, int>, int> nodes_;
  Changes contents_;
  std::vector<std::pair<Cell, std::optional<Content>>> undo_;
  std::map<int, Accesses> by_root_;
  std::vector<Load> loads_;
  std::vector<std::string> conditions_;
};

}  // namespace axmed::code
