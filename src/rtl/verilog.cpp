/// Prints a circuit as Verilog-2005. Each named node becomes a wire, a register, a memory or an instance. A node
/// without a name is printed as an expression wherever it is used.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "rtl/figures.hpp"
#include "rtl/layout.hpp"
#include "rtl/printers.hpp"

namespace axmed::rtl {
namespace {

/// Prints one module.
class VerilogPrinter {
 public:
  explicit VerilogPrinter(const Module& module) : module_(module), nodes_(module.nodes()) {}

  std::string print() {
    heading();
    constants();
    const std::vector<Section> sections = sections_of(module_);
    for (const Section& section : sections) {
      if (!section.comment.empty()) text_ += "\n" + wrapped("  // " + section.comment, "  // ");
      for (const int id : section.declared) declare(id);
      for (const int id : section.assigned)
        line("  assign {} = {};", nodes_[id].name, use(nodes_[id].operands[0], true));
      for (const auto& [control, members] : section.clocked) always(control, members);
    }
    text_ += '\n';
    for (const Port& port : module_.ports()) {
      if (port.is_output) line("  assign {} = {};", port.name, use(port.node, true));
    }
    unused(sections);
    return text_ + "endmodule\n";
  }

 private:
  template <class... Args>
  void line(fmt::format_string<Args...> format, Args&&... args) {
    text_ += wrapped(fmt::format(format, std::forward<Args>(args)...), "      ");
  }

  /// Returns the bit range for a node's declaration, such as "[WIDTH-1:0] ", or nothing for a single bit.
  [[nodiscard]] std::string range(int id) const {
    const std::optional<Size>& bits = nodes_[id].bits;
    return bits ? fmt::format("[{}:0] ", (*bits - 1).text()) : "";
  }

  /// Prints the module's name, parameters and ports.
  void heading() {
    std::vector<std::string> parameters;
    for (const Constant& constant : module_.constants()) {
      if (constant.is_parameter())
        parameters.push_back(fmt::format("  parameter {} = {}", constant.name, constant.value));
    }
    // The module has no delays, so it needs no timescale. With one, the design's other modules would each need one.
    text_ +=
        fmt::format("/* verilator lint_off DECLFILENAME */ /* verilator lint_off TIMESCALEMOD */\nmodule {} {}(\n",
                    module_.name(), parameters.empty() ? "" : fmt::format("#(\n{}\n) ", fmt::join(parameters, ",\n")));
    if (!module_.clock().empty()) line("  input  wire {},", module_.clock());
    for (const Port& port : module_.ports()) {
      text_ +=
          fmt::format("  {} wire {}{}{}{}\n", port.is_output ? "output" : "input ", range(port.node), port.name,
                      &port == &module_.ports().back() ? "" : ",", port.comment.empty() ? "" : "  // " + port.comment);
    }
    text_ += ");\n/* verilator lint_on DECLFILENAME */ /* verilator lint_on TIMESCALEMOD */\n";
  }

  /// Prints the local constants, and the checks on parameters. A check that fails instantiates a module that does not
  /// exist. That stops elaboration, and the name of the missing module tells the user what is wrong.
  void constants() {
    if (!module_.requirements().empty())
      line("  // These modules do not exist, and so stop a design whose parameters cannot work.");
    for (const auto& [low, high, name] : module_.requirements()) {
      line("  generate if ({} > {}) begin : {}", low.text(), high.text(), name);
      line("    {}_needs_{} stop();", module_.name(), name);
      line("  end endgenerate");
    }
    for (const auto& [name, kind, size, value] : module_.constants()) {
      if (kind == Constant::fixed_parameter) {
        line("  // This module does not exist, and so stops a design that changes the parameter.");
        line("  generate if ({0} != {1}) begin : wrong_parameter", name, value);
        line("    {}_needs_{}_{} stop();", module_.name(), name, value);
        line("  end endgenerate");
      } else if (kind == Constant::bits_for) {
        line("  localparam integer {0} = {1} > 0 ? $clog2({2}) : 1;", name, size.text(), (size + 1).text());
      } else if (kind == Constant::not_negative) {
        line("  localparam integer {0} = {1} > 0 ? {1} : 0;", name, size.text());
      } else if (kind == Constant::plain) {
        line("  localparam integer {} = {};", name, size.text());
      }
    }
  }

  void declare(int id) {
    const Node& node = nodes_[id];
    if (node.op == Op::reg) return line("  reg  {}{};", range(id), node.name);
    if (node.op == Op::forward) return line("  wire {}{};", range(id), node.name);
    if (node.op == Op::memory)
      return line("  (* no_rw_check *) reg {}{} [0:{}];", range(id), node.name, (node.number - 1).text());
    if (node.op != Op::instance) return line("  wire {}{} = {};", range(id), node.name, expression(id));

    std::vector<std::string> parameters;
    for (const Constant& constant : node.module->constants()) {
      if (constant.is_parameter()) parameters.push_back(fmt::format(".{0}({0})", constant.name));
    }
    std::vector<std::string> connections;
    if (!node.module->clock().empty())
      connections.push_back(fmt::format(".{}({})", node.module->clock(), module_.clock()));
    int inputs = 0;
    int outputs = 0;
    for (const Port& port : node.module->ports()) {
      const int other = port.is_output ? result_of(id, outputs++) : node.operands[inputs++];
      if (port.is_output) line("  wire {}{};", range(other), nodes_[other].name);
      connections.push_back(fmt::format(".{}({})", port.name, nodes_[other].name));
    }
    line("  {} {}{} ({});", node.module->name(),
         parameters.empty() ? "" : fmt::format("#({}) ", fmt::join(parameters, ", ")), node.name,
         fmt::join(connections, ", "));
  }

  /// Prints one always block for `members`, the registers and memories that share `control`.
  void always(const Control& control, const std::vector<int>& members) {
    const std::string enabled = control.enable ? fmt::format("if ({}) ", use(control.enable.id, true)) : "";
    const char* indent = control.reset ? "      " : "    ";
    if (control.reset) {
      line("  always @(posedge {})", module_.clock());
      line("    if ({}) begin", use(control.reset.id, true));
      for (const int id : members) line("      {} <= {};", nodes_[id].name, filled(nodes_[id].bits, 0));
      line("    end else {}begin", enabled);
    } else {
      line("  always @(posedge {}) {}begin", module_.clock(), enabled);
    }
    for (const int id : members) {
      const Node& node = nodes_[id];
      const std::string address = node.op == Op::memory ? "[" + use(node.operands[1], true) + "]" : "";
      line("{}{}{} <= {};", indent, node.name, address, use(node.operands.back(), true));
    }
    line("{}end", indent + 2);
  }

  /// Prints a wire called `unused`, which reads every signal that has unread bits, and the clock if nothing uses it.
  /// Linters do not warn about a signal of that name, and the signals that it reads then count as used.
  void unused(const std::vector<Section>& sections) {
    // For each node, a flag for each bit that is read.
    std::vector<std::vector<char>> read(nodes_.size());
    const auto mark = [&](int id, int low, int bits) {
      read[id].resize(nodes_[id].bits.value_or(1).value());
      std::fill_n(read[id].begin() + low, bits, 1);
    };
    const auto mark_all = [&](int id) {
      if (id >= 0) mark(id, 0, nodes_[id].bits.value_or(1).value());
    };
    const std::vector<char> live = module_.live();
    bool clocked = false;
    for (std::size_t id = 0; id < nodes_.size(); ++id) {
      const Node& node = nodes_[id];
      if (!live[id]) continue;
      clocked = clocked || node.op == Op::reg || (node.module && !node.module->clock().empty());
      if (node.op == Op::slice) mark(node.operands[0], node.number.value(), node.bits.value_or(1).value());
      if (node.op != Op::slice) std::ranges::for_each(node.operands, mark_all);
      mark_all(node.control.enable.id);
      mark_all(node.control.reset.id);
    }
    std::vector<int> declared;
    for (const Port& port : module_.ports()) port.is_output ? mark_all(port.node) : declared.push_back(port.node);
    for (const Section& section : sections) {
      for (const int id : section.declared) {
        declared.push_back(id);
        for (int next = id + 1; next < std::ssize(nodes_) && nodes_[next].op == Op::result; ++next)
          declared.push_back(next);
      }
    }
    std::vector<std::string> names;
    if (!clocked && !module_.clock().empty()) names.push_back(module_.clock());
    for (const int id : declared) {
      if (read[id].empty() || std::ranges::count(read[id], 0) > 0) names.push_back(nodes_[id].name);
    }
    if (!names.empty()) line("  wire unused = &{{1'b0, {}}};", fmt::join(names, ", "));
  }

  /// Returns a constant whose bits all equal `digit`, which is 0 or 1.
  static std::string filled(const std::optional<Size>& bits, int digit) {
    if (!bits) return fmt::format("1'b{}", digit);
    if (digit == 0 && bits->is_fixed()) return fmt::format("{}'d0", bits->value());
    return fmt::format("{{{}{{1'b{}}}}}", bits->operand(), digit);
  }

  /// Returns the text with which a node is read: its name, or else its expression. An infix expression is put in
  /// brackets, unless `alone` says that the context needs none.
  [[nodiscard]] std::string use(int id, bool alone = false) const {
    const Node& node = nodes_[id];
    if (!node.name.empty()) return node.name;
    return alone || !is_infix(node.op) ? expression(id) : "(" + expression(id) + ")";
  }

  /// Returns the expression that computes a node from its operands.
  [[nodiscard]] std::string expression(int id) const {
    const Node& node = nodes_[id];
    const Size bits = node.bits.value_or(1);
    const auto at = [&](std::size_t index) { return use(node.operands[index]); };
    // A chain of the same operation, such as a & b & c, needs no brackets.
    const auto run = [&](std::size_t index) {
      return use(node.operands[index], nodes_[node.operands[index]].op == node.op);
    };
    switch (node.op) {
      case Op::zeros:
      case Op::ones:
        return filled(node.bits, node.op == Op::ones ? 1 : 0);
      case Op::number:
        return node.number.is_fixed() ? fmt::format("{}'d{}", bits.value(), node.number.value())
                                      : fmt::format("{}[{}:0]", node.number.text(), (bits - 1).text());
      case Op::invert:
        return "~" + at(0);
      case Op::bit_and:
      case Op::bit_or:
      case Op::bit_xor:
        return fmt::format("{} {} {}", run(0), node.op == Op::bit_and ? '&' : node.op == Op::bit_or ? '|' : '^', at(1));
      case Op::choose:
        return fmt::format("{} ? {} : {}", at(0), at(1), run(2));
      case Op::equal:
      case Op::less:
      case Op::at_least:
        return fmt::format("{} {} {}", at(0), node.op == Op::equal ? "==" : node.op == Op::less ? "<" : ">=", at(1));
      case Op::signed_less:
        return fmt::format("$signed({}) < $signed({})", at(0), at(1));
      case Op::minus:
        return fmt::format("{} - {}", at(0), at(1));
      case Op::plus: {
        const int amount = std::abs(node.number.value());
        return fmt::format("{} {} {}", at(0), node.number.value() < 0 ? '-' : '+',
                           amount == 1 ? "1'b1" : fmt::format("{}'d{}", bits.value(), amount));
      }
      case Op::slice:
        if (!node.bits) return fmt::format("{}[{}]", at(0), node.number.text());
        return fmt::format("{}[{} +: {}]", at(0), node.number.text(), bits.text());
      case Op::concat: {
        std::vector<std::string> parts;
        for (auto part = node.operands.rbegin(); part != node.operands.rend(); ++part)
          parts.push_back(use(*part, true));
        return parts.size() == 1 ? at(0) : fmt::format("{{{}}}", fmt::join(parts, ", "));
      }
      case Op::repeat:
        return fmt::format("{{{}{{{}}}}}", bits.operand(), use(node.operands[0], true));
      case Op::extend:
        return fmt::format("{{{}, {}}}", filled(bits - nodes_[node.operands[0]].bits.value_or(1), 0), at(0));
      case Op::read:
        return fmt::format("{}[{}]", at(0), use(node.operands[1], true));
      default:
        return node.name;
    }
  }

  const Module& module_;
  const std::vector<Node>& nodes_;
  std::string text_;
};

}  // namespace

std::string print_verilog(const Module& top) {
  std::string text;
  for (const Module* module : hierarchy(top))
    text.insert(0, VerilogPrinter(*module).print() + (text.empty() ? "" : "\n"));
  return text;
}

}  // namespace axmed::rtl
