/// A synchronous circuit as data: a graph of operations on bits and words. A circuit is built once. Its source text,
/// its latency and its size are then all read from the same graph.
///
/// Identical operations share one node, constants are folded, and nodes on which no output depends are never printed.
/// So the code that builds a circuit may describe the general case, and may ask for a delayed value wherever it needs
/// one, without making redundant logic.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "rtl/size.hpp"

namespace axmed::rtl {

class Module;

/// A handle to a node of a module, which is either a single bit or a word. A default Value is unset, and converts to
/// false. When &, | or ^ combines a bit with a word, the bit is repeated to the width of the word.
struct Value {
  Module* module = nullptr;
  int id = -1;

  explicit operator bool() const { return id >= 0; }
  /// Returns the bit width, which is 1 for a single bit.
  [[nodiscard]] Size bits() const;
  /// Returns one bit of a word. Bit 0 is the lowest.
  [[nodiscard]] Value operator[](const Size& index) const;
  /// Returns the word of `bits` bits that starts at bit `low`.
  [[nodiscard]] Value slice(const Size& low, const Size& bits) const;
  /// Treats the value as a row of words of `bits` bits each, and returns word number `index`, counted from the lowest.
  [[nodiscard]] Value word(int index, const Size& bits) const { return slice(index * bits, bits); }
  friend auto operator<=>(const Value&, const Value&) = default;
};

[[nodiscard]] Value operator~(Value a);
[[nodiscard]] Value operator&(Value a, Value b);
[[nodiscard]] Value operator|(Value a, Value b);
[[nodiscard]] Value operator^(Value a, Value b);
/// A multiplexer: `condition ? yes : no`. The condition is a single bit.
[[nodiscard]] Value choose(Value condition, Value yes, Value no);
[[nodiscard]] Value equal(Value a, Value b);
/// Returns a < b, for words of data. Each such node counts as one of the circuit's comparators.
[[nodiscard]] Value less(Value a, Value b, bool is_signed);
/// Returns a >= b, for unsigned words such as counts. This does not count as one of the circuit's comparators.
[[nodiscard]] Value at_least(Value a, Value b);
/// Returns a + number, modulo 2^width. `number` may be negative, and its magnitude must fit in the width of `a`.
[[nodiscard]] Value plus(Value a, int number);
/// Returns a - b, modulo 2^width.
[[nodiscard]] Value operator-(Value a, Value b);
/// Joins bits and words into one word. The first part goes in the lowest bits.
[[nodiscard]] Value concat(std::span<const Value> parts);
[[nodiscard]] inline Value concat(std::initializer_list<Value> parts) { return concat(std::span(parts)); }
/// Widens a word to `bits` bits, with zeros above.
[[nodiscard]] Value extend(Value a, const Size& bits);

/// The operation of a node. is_infix() depends on the order, from bit_and to plus.
enum class Op {
  input,
  zeros,
  ones,
  number,
  invert,
  bit_and,
  bit_or,
  bit_xor,
  choose,
  equal,
  less,
  signed_less,
  at_least,
  minus,
  plus,
  slice,
  concat,
  repeat,
  extend,
  forward,   ///< A wire that passes on its operand, which may be a later node.
  reg,       ///< A register. Its operand is the next value.
  memory,    ///< A memory. Its operands are the write port: enable, address and data.
  read,      ///< A combinational read. Its operands are the memory and the address.
  instance,  ///< An instance of another module. Its operands are that module's inputs, in order.
  result,    ///< One output of an instance. Its operand is the instance.
};

/// Whether the operation is written between its operands.
[[nodiscard]] inline bool is_infix(Op op) { return op >= Op::bit_and && op <= Op::plus; }

/// The clock enable and the synchronous reset of a register; either may be unset. A register without an enable loads on
/// every clock. The reset clears the register to zero, even while the enable is low.
struct Control {
  Value enable;
  Value reset;
  int one_in = 1;  ///< For energy forecasts: the enable is high on about one clock in `one_in`.
  friend auto operator<=>(const Control&, const Control&) = default;
};

/// One operation of a module. A node's id is its index in Module::nodes().
struct Node {
  Op op = Op::zeros;
  std::optional<Size> bits;  ///< The width of a word. Unset for a single bit, which differs from a word of one bit.
  std::vector<int> operands;
  /// The value of an Op::number, the addend of an Op::plus, the lowest bit of an Op::slice, the number of words of an
  /// Op::memory, or the output index of an Op::result.
  Size number;
  std::string name;                      ///< A node without a name is printed as an expression wherever it is used.
  int section = 0;                       ///< The section in which a register, memory or forward wire is written.
  int declared_in = 0;                   ///< The section in which the node is declared.
  Control control;                       ///< Only for a register.
  std::shared_ptr<const Module> module;  ///< Only for an instance.
};

struct Port {
  std::string name;
  bool is_output = false;
  int node = 0;
  std::string comment;
};

/// A named integer of a module: either a parameter (a generic, in VHDL), or a local constant computed from `size`.
struct Constant {
  enum Kind {
    parameter,        ///< A parameter that a design may change.
    fixed_parameter,  ///< A parameter that exists only for the interface, and must keep its default.
    plain,            ///< A local constant, equal to `size`.
    bits_for,         ///< A local constant: the bits needed to count up to `size`, and at least 1.
    not_negative,     ///< A local constant, equal to max(size, 0).
  };
  std::string name;
  Kind kind = plain;
  Size size;
  int value = 0;  ///< The value at the default parameters.

  [[nodiscard]] bool is_parameter() const { return kind == parameter || kind == fixed_parameter; }
};

/// The condition low <= high, which must hold whatever a design sets the parameters to.
struct Requirement {
  Size low;
  Size high;
  std::string name;  ///< The condition in words, joined by underscores. It appears in the tool's error message.
};

/// A module with at most one clock. Values point to their module, so a module cannot be copied.
class Module {
 public:
  /// `clock` is the name of the clock port, or empty for a combinational module.
  Module(std::string name, std::string clock);
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  /// Starts a new section. `comment` is printed as a heading above the nodes that are built next.
  void section(std::string comment) { sections_.push_back(std::move(comment)); }
  /// Declares a parameter or a local constant, and returns a Size that refers to it. For a fixed parameter, the
  /// returned Size is the plain number.
  Size constant(const std::string& name, Constant::Kind kind, const Size& size);
  /// Makes elaboration stop if a design's parameters break low <= high. Throws std::logic_error if the default
  /// parameters break the condition.
  void require(const Size& low, const Size& high, const std::string& name);
  /// Adds an input port. Without `bits`, the port is a single bit.
  Value input(const std::string& name, std::optional<Size> bits = std::nullopt, std::string comment = "");
  /// Reserves an output's place in the list of ports, before output() supplies its value.
  void declare_output(const std::string& name);
  void output(const std::string& name, Value value, std::string comment = "");

  [[nodiscard]] Value bit(bool one) { return add({one ? Op::ones : Op::zeros}); }
  [[nodiscard]] Value zeros(const Size& bits) { return add({Op::zeros, bits}); }
  [[nodiscard]] Value ones(const Size& bits) { return add({Op::ones, bits}); }
  /// Returns a constant word. `value` is a non-negative integer, or the name of a constant. Throws std::logic_error
  /// unless `value` fits in `bits` bits.
  [[nodiscard]] Value number(const Size& value, const Size& bits);

  /// Names a value and returns it. A value that already has a name, or is constant, is left as it is. A name that is
  /// taken gets a suffix.
  Value wire(const std::string& name, Value value);
  /// Sets the default clock enable, which delayed() uses, and reg() unless it is given a Control.
  void set_enable(Value enable) { enable_ = enable; }
  [[nodiscard]] Value enable() const { return enable_; }
  /// Returns a register that loads `next`. Registers with the same `next` and control are shared. A constant is
  /// returned as it is, without a register, unless a reset would change its value.
  Value reg(const std::string& name, Value next) { return reg(name, next, {enable_}); }
  Value reg(const std::string& name, Value next, Control control);
  /// Returns `value` as it was `clocks` enabled clocks ago. All delays of one value share one shift register.
  Value delayed(Value value, int clocks);
  /// Returns a register whose next value is given later, by drive(). Feedback loops are built this way.
  Value state(const std::string& name, std::optional<Size> bits = std::nullopt);
  /// Returns a wire whose value is given later, by drive().
  Value forward(const std::string& name, const Size& bits) { return fresh({Op::forward, bits}, name); }
  /// Gives a register from state(), or a wire from forward(), its value. The default clock enable does not apply here.
  void drive(Value state, Value next, Control control = {});

  /// Returns a memory with one write port. A read of the word that is being written gives an undefined value.
  Value memory(const std::string& name, const Size& words, const Size& bits);
  [[nodiscard]] Value read(Value memory, Value address);
  void write(Value memory, Value enable, Value address, Value data);

  /// Instantiates `module` and returns its outputs, which are named PORT_of_NAME. The instance gets this module's
  /// clock, and each of its parameters is set to this module's parameter or constant of the same name.
  std::vector<Value> instance(const std::string& name, std::shared_ptr<const Module> module,
                              const std::vector<Value>& inputs);

  /// Marks a module that is one comparator of data written out as gates, so that census_of() counts it as a comparator.
  void count_as_comparator() { is_comparator_ = true; }
  [[nodiscard]] bool is_comparator() const { return is_comparator_; }

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Returns the name of the clock port, which is empty for a combinational module.
  [[nodiscard]] const std::string& clock() const { return clock_; }
  [[nodiscard]] const std::vector<Constant>& constants() const { return constants_; }
  [[nodiscard]] const std::vector<Requirement>& requirements() const { return requirements_; }
  [[nodiscard]] const std::vector<Port>& ports() const { return ports_; }
  [[nodiscard]] const std::vector<std::string>& sections() const { return sections_; }
  /// Returns all nodes. Each node comes after its operands, except for registers, memories and forward wires.
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  /// Returns a flag for each node, which says whether any output depends on the node.
  [[nodiscard]] std::vector<char> live() const;

  /// Adds `node`, or returns an identical node that was added earlier. The operators on values are built on this.
  Value add(Node node);
  /// Like wire(), but names a constant too.
  Value named(Value value, const std::string& name = "part");

 private:
  /// Reserves and returns `name`, with the suffix _v2, _v3, ... if the name is taken.
  std::string unique(const std::string& name);
  /// Appends `node` to the current section, without looking for an identical node.
  Value fresh(Node node, const std::string& name);

  std::string name_;
  std::string clock_;
  std::vector<Constant> constants_;
  std::vector<Requirement> requirements_;
  std::vector<Port> ports_;
  std::vector<std::string> sections_{""};
  std::vector<Node> nodes_;
  /// The id of each node that add() has made, by the node's contents.
  std::map<std::tuple<Op, std::optional<Size>, std::vector<int>, Size, Control>, int> known_;
  /// For each register that delayed() has made: the name of the original value, and the delay in clocks.
  std::map<int, std::pair<std::string, int>> delays_;
  /// How often each name has been asked for. Names are in lower case, because VHDL ignores case.
  std::map<std::string, int> names_;
  Value enable_;
  bool is_comparator_ = false;
};

}  // namespace axmed::rtl
