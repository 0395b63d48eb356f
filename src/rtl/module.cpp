/// Builds the graph of a module: keeps names unique, shares identical nodes, and finds the nodes that outputs depend
/// on.
#include "rtl/module.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "support/ensure.hpp"
#include "support/source.hpp"

namespace axmed::rtl {
namespace {

bool is_constant(const Node& node) { return node.op == Op::zeros || node.op == Op::ones || node.op == Op::number; }

}  // namespace

Module::Module(std::string name, std::string clock) : name_(std::move(name)), clock_(std::move(clock)) {
  // "unused" is the name of a wire that the Verilog printer may add.
  for (const std::string& taken : {name_, clock_, std::string("unused")}) unique(taken);
}

std::string Module::unique(const std::string& name) {
  const int count = ++names_[lower_case(name)];
  return count == 1 ? name : unique(fmt::format("{}_v{}", name, count));
}

Size Module::constant(const std::string& name, Constant::Kind kind, const Size& size) {
  int value = kind == Constant::not_negative ? std::max(size.value(), 0) : size.value();
  if (kind == Constant::bits_for) value = std::max(1, static_cast<int>(std::bit_width(static_cast<unsigned>(value))));
  constants_.push_back({unique(name), kind, size, value});
  // A parameter is part of the interface, so it keeps its exact name, without a suffix.
  if (constants_.back().is_parameter()) constants_.back().name = name;
  return kind == Constant::fixed_parameter ? Size(value) : Size(constants_.back().name, value);
}

void Module::require(const Size& low, const Size& high, const std::string& name) {
  if (low.value() > high.value()) throw std::logic_error("a circuit's own parameters break its rule " + name);
  // A condition that no parameter can change needs no check in the printed circuit.
  if (!(high - low).is_fixed()) requirements_.push_back({low, high, unique(name)});
}

Value Module::fresh(Node node, const std::string& name) {
  node.section = node.declared_in = static_cast<int>(sections_.size()) - 1;
  if (!name.empty()) node.name = unique(name);
  nodes_.push_back(std::move(node));
  return {this, static_cast<int>(nodes_.size()) - 1};
}

Value Module::add(Node node) {
  const int number = node.op == Op::plus     ? std::abs(node.number.value())
                     : node.op == Op::number ? node.number.value()
                                             : 0;
  if (number < 0 || std::cmp_greater(std::bit_width(static_cast<unsigned>(number)), node.bits.value_or(1).value()))
    throw std::logic_error(fmt::format("a circuit's constant {} does not fit its width", number));
  const auto [found, is_new] = known_.try_emplace({node.op, node.bits, node.operands, node.number, node.control},
                                                  static_cast<int>(nodes_.size()));
  return is_new ? fresh(std::move(node), "") : Value{this, found->second};
}

Value Module::input(const std::string& name, std::optional<Size> bits, std::string comment) {
  const Value value = fresh({Op::input, std::move(bits)}, name);
  // A port is part of the interface, so it keeps its exact name, without a suffix.
  nodes_.back().name = name;
  ports_.push_back({name, false, value.id, std::move(comment)});
  return value;
}

void Module::declare_output(const std::string& name) {
  unique(name);
  ports_.push_back({name, true, -1});
}

void Module::output(const std::string& name, Value value, std::string comment) {
  if (std::ranges::count(ports_, name, &Port::name) == 0) declare_output(name);
  *std::ranges::find(ports_, name, &Port::name) = {name, true, value.id, std::move(comment)};
}

Value Module::number(const Size& value, const Size& bits) {
  if (value == 0) return zeros(bits);
  if (!value.is_fixed() || bits.is_fixed()) return add({Op::number, bits, {}, value});
  // A Verilog literal needs a fixed width. So make the number as narrow as possible, and extend it with zeros.
  return extend(number(value, static_cast<int>(std::bit_width(static_cast<unsigned>(value.value())))), bits);
}

Value Module::wire(const std::string& name, Value value) {
  Node& node = nodes_[value.id];
  if (node.name.empty() && !is_constant(node)) node.name = unique(name);
  return value;
}

Value Module::named(Value value, const std::string& name) {
  if (nodes_[value.id].name.empty()) nodes_[value.id].name = unique(name);
  return value;
}

Value Module::reg(const std::string& name, Value next, Control control) {
  if (control.enable == bit(true)) control.enable = {};
  const Node& source = nodes_[next.id];
  if (is_constant(source) && (!control.reset || source.op == Op::zeros)) return next;
  return wire(name, add({.op = Op::reg, .bits = source.bits, .operands = {next.id}, .control = control}));
}

Value Module::delayed(Value value, int clocks) {
  ensure(clocks >= 0, "a value is made before it is read");
  for (; clocks > 0 && !is_constant(nodes_[value.id]); --clocks) {
    auto [base, before] = delays_.contains(value.id) ? delays_[value.id] : std::pair{nodes_[named(value).id].name, 0};
    value = reg(fmt::format("{}_d{}", base, before + 1), value);
    delays_[value.id] = {std::move(base), before + 1};
  }
  return value;
}

Value Module::state(const std::string& name, std::optional<Size> bits) {
  return fresh({Op::reg, std::move(bits)}, name);
}

void Module::drive(Value state, Value next, Control control) {
  if (control.enable == bit(true)) control.enable = {};
  Node& node = nodes_[state.id];
  ensure(node.bits == nodes_[next.id].bits, "a register is as wide as its next value");
  node.operands = {next.id};
  node.control = control;
  node.section = static_cast<int>(sections_.size()) - 1;
}

Value Module::memory(const std::string& name, const Size& words, const Size& bits) {
  return fresh({Op::memory, bits, {}, words}, name);
}

Value Module::read(Value memory, Value address) { return add({Op::read, memory.bits(), {memory.id, address.id}}); }

void Module::write(Value memory, Value enable, Value address, Value data) {
  nodes_[memory.id].operands = {enable.id, address.id, data.id};
  nodes_[memory.id].section = static_cast<int>(sections_.size()) - 1;
}

std::vector<Value> Module::instance(const std::string& name, std::shared_ptr<const Module> module,
                                    const std::vector<Value>& inputs) {
  // Every input gets a name, because a VHDL-93 port map takes signals and not expressions.
  Node node{.op = Op::instance, .module = std::move(module)};
  for (const Value input : inputs) node.operands.push_back(named(input).id);
  const Module& inner = *node.module;
  const Value made = fresh(std::move(node), name);
  std::vector<Value> results;
  for (const Port& port : inner.ports()) {
    if (!port.is_output) continue;
    const Node result{Op::result, inner.nodes()[port.node].bits, {made.id}, static_cast<int>(results.size())};
    // When GHDL converts VHDL to Verilog, it makes a signal called NAME_PORT, so that name is reserved too.
    const std::string label = nodes_[made.id].name;
    unique(label + "_" + port.name);
    results.push_back(fresh(result, fmt::format("{}_of_{}", port.name, label)));
  }
  return results;
}

std::vector<char> Module::live() const {
  std::vector<char> reached(nodes_.size());
  std::vector<int> waiting;
  const auto reach = [&](int id) {
    if (id < 0 || reached[id]) return;
    reached[id] = 1;
    waiting.push_back(id);
  };
  for (const Port& port : ports_) {
    if (port.is_output) reach(port.node);
  }
  while (!waiting.empty()) {
    const Node& node = nodes_[waiting.back()];
    waiting.pop_back();
    std::ranges::for_each(node.operands, reach);
    reach(node.control.enable.id);
    reach(node.control.reset.id);
  }
  return reached;
}

}  // namespace axmed::rtl
