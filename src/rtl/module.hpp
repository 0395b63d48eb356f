/// A synchronous circuit as data. It is built once, and whatever is said about it is then read from it.
///
/// Equal operations are made once, constants are folded, and what reaches no output is never printed. So a builder may
/// describe the general case, and ask for a delayed value wherever it needs one.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "rtl/size.hpp"

namespace axmed::rtl {

class Module;

/// A bit or a word. A bit that meets a word in a logical operation is repeated to its width.
struct Value {
  Module* module = nullptr;
  int id = -1;

  explicit operator bool() const { return id >= 0; }
  [[nodiscard]] Size bits() const;
  /// One bit of a word.
  [[nodiscard]] Value operator[](const Size& index) const;
  [[nodiscard]] Value slice(const Size& low, const Size& bits) const;
  /// Word number `index` of several that are `bits` wide, counted from the lowest.
  [[nodiscard]] Value word(int index, const Size& bits) const { return slice(index * bits, bits); }
  friend auto operator<=>(const Value&, const Value&) = default;
};

[[nodiscard]] Value operator~(Value a);
[[nodiscard]] Value operator&(Value a, Value b);
[[nodiscard]] Value operator|(Value a, Value b);
[[nodiscard]] Value operator^(Value a, Value b);
[[nodiscard]] Value choose(Value condition, Value yes, Value no);
[[nodiscard]] Value equal(Value a, Value b);
/// A comparator of data. These are what a circuit's comparators are counted by.
[[nodiscard]] Value less(Value a, Value b, bool is_signed);
/// A comparison of unsigned counts.
[[nodiscard]] Value at_least(Value a, Value b);
/// Modulo the width, which must hold the size of the number.
[[nodiscard]] Value plus(Value a, int number);
/// Modulo the width.
[[nodiscard]] Value operator-(Value a, Value b);
/// The first part is the lowest.
[[nodiscard]] Value concat(std::span<const Value> parts);
[[nodiscard]] inline Value concat(std::initializer_list<Value> parts) { return concat(std::span(parts)); }
/// With zeros above.
[[nodiscard]] Value extend(Value a, const Size& bits);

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
  forward,   ///< Its operand, which may be made after it.
  reg,       ///< Its operand is the next value.
  memory,    ///< Its operands are the write port: enable, address and data.
  read,      ///< Of a memory, at an address.
  instance,  ///< Its operands are the inputs of another module, in order.
  result,    ///< An output of an instance.
};

/// Whether the operation is written between its operands.
[[nodiscard]] inline bool is_infix(Op op) { return op >= Op::bit_and && op <= Op::plus; }

/// A register without an enable loads on every clock. A reset, which clears it, needs no enable.
struct Control {
  Value enable;
  Value reset;
  int one_in = 1;  ///< For forecasts: the enable is high on about one clock in so many.
  friend auto operator<=>(const Control&, const Control&) = default;
};

struct Node {
  Op op = Op::zeros;
  std::optional<Size> bits;  ///< Nothing for a bit, which is not the same as a word of one.
  std::vector<int> operands;
  Size number;       ///< The value, addend, lowest bit, number of words, or index of the result.
  std::string name;  ///< Without one, it is written out where it is used.
  int section = 0;   ///< For a register or memory, where it is written.
  int declared_in = 0;
  Control control;
  std::shared_ptr<const Module> module;
};

struct Port {
  std::string name;
  bool is_output = false;
  int node = 0;
  std::string comment;
};

struct Constant {
  enum Kind {
    parameter,
    fixed_parameter,  ///< One that is there for the interface's sake, and must keep its default.
    plain,
    bits_for,  ///< The bits that a count up to the size needs, and at least one.
    not_negative,
  };
  std::string name;
  Kind kind = plain;
  Size size;
  int value = 0;

  [[nodiscard]] bool is_parameter() const { return kind == parameter || kind == fixed_parameter; }
};

/// That `low` is not above `high`, whatever a design sets the parameters to.
struct Requirement {
  Size low;
  Size high;
  std::string name;  ///< Says so in words, joined by underscores.
};

class Module {
 public:
  Module(std::string name, std::string clock);
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  /// A comment that heads what is built from now on.
  void section(std::string comment) { sections_.push_back(std::move(comment)); }
  Size constant(const std::string& name, Constant::Kind kind, const Size& size);
  /// Elaboration stops where this does not hold.
  void require(const Size& low, const Size& high, const std::string& name);
  Value input(const std::string& name, std::optional<Size> bits = std::nullopt, std::string comment = "");
  /// Gives an output its place among the ports, before there is a value for it.
  void declare_output(const std::string& name);
  void output(const std::string& name, Value value, std::string comment = "");

  [[nodiscard]] Value bit(bool one) { return add({one ? Op::ones : Op::zeros}); }
  [[nodiscard]] Value zeros(const Size& bits) { return add({Op::zeros, bits}); }
  [[nodiscard]] Value ones(const Size& bits) { return add({Op::ones, bits}); }
  /// `value` is a whole number, or the name of a constant. Throws std::logic_error unless the bits can hold it.
  [[nodiscard]] Value number(const Size& value, const Size& bits);

  /// Gives a value a name, unless it has one or is constant. A name that is taken gets a suffix.
  Value wire(const std::string& name, Value value);
  /// What registers are made with, unless they are told otherwise.
  void set_enable(Value enable) { enable_ = enable; }
  [[nodiscard]] Value enable() const { return enable_; }
  Value reg(const std::string& name, Value next) { return reg(name, next, {enable_}); }
  Value reg(const std::string& name, Value next, Control control);
  /// The value of so many enabled clocks ago.
  Value delayed(Value value, int clocks);
  /// A register that is read before its next value is known.
  Value state(const std::string& name, std::optional<Size> bits = std::nullopt);
  /// A wire that is read before its value is known.
  Value forward(const std::string& name, const Size& bits) { return fresh({Op::forward, bits}, name); }
  /// Completes either of those.
  void drive(Value state, Value next, Control control = {});

  /// What is read from the word that is being written is not defined.
  Value memory(const std::string& name, const Size& words, const Size& bits);
  [[nodiscard]] Value read(Value memory, Value address);
  void write(Value memory, Value enable, Value address, Value data);

  /// Returns its outputs, which are named PORT_of_NAME. Its clock is ours, and so are its parameters of the same name.
  std::vector<Value> instance(const std::string& name, std::shared_ptr<const Module> module,
                              const std::vector<Value>& inputs);

  /// For a module that is one comparator of data, written out.
  void count_as_comparator() { is_comparator_ = true; }
  [[nodiscard]] bool is_comparator() const { return is_comparator_; }

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Empty for a module without one.
  [[nodiscard]] const std::string& clock() const { return clock_; }
  [[nodiscard]] const std::vector<Constant>& constants() const { return constants_; }
  [[nodiscard]] const std::vector<Requirement>& requirements() const { return requirements_; }
  [[nodiscard]] const std::vector<Port>& ports() const { return ports_; }
  [[nodiscard]] const std::vector<std::string>& sections() const { return sections_; }
  /// Each follows its operands, but for registers, memories and forward wires.
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  /// By node, whether an output depends on it.
  [[nodiscard]] std::vector<char> live() const;

  /// The node, or an earlier one that is the same. For the operators.
  Value add(Node node);
  /// Like wire(), but for a constant too.
  Value named(Value value, const std::string& name = "part");

 private:
  std::string unique(const std::string& name);
  Value fresh(Node node, const std::string& name);

  std::string name_;
  std::string clock_;
  std::vector<Constant> constants_;
  std::vector<Requirement> requirements_;
  std::vector<Port> ports_;
  std::vector<std::string> sections_{""};
  std::vector<Node> nodes_;
  std::map<std::tuple<Op, std::optional<Size>, std::vector<int>, Size, Control>, int> known_;
  std::map<int, std::pair<std::string, int>> delays_;  ///< By register, what it delays, and by how much.
  std::map<std::string, int> names_;                   ///< In lower case, as VHDL sees them, with their last suffix.
  Value enable_;
  bool is_comparator_ = false;
};

}  // namespace axmed::rtl
