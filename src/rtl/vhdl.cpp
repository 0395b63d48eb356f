/// Prints a circuit as VHDL that is valid both as VHDL-93 and as VHDL-2008.
///
/// A single bit is a std_logic, a word is an unsigned, and the result of a comparison is a boolean. Only the ports of
/// the top entity are std_logic_vectors. Signals start at zero, so that numeric_std has no undefined values to warn of.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "rtl/figures.hpp"
#include "rtl/layout.hpp"
#include "rtl/printers.hpp"

namespace axmed::rtl {
namespace {

// The VHDL helper functions. An architecture declares only the functions that it uses.
constexpr std::string_view bit_from = R"(  function bit_from(condition : boolean) return std_logic is
  begin
    if condition then return '1'; else return '0'; end if;
  end function;
)";

/// A multiplexer that can stand inside an expression. {0} is replaced by the type of its values.
constexpr std::string_view one_of = R"(  function one_of(condition : boolean; yes, no : {0}) return {0} is
  begin
    if condition then return yes; else return no; end if;
  end function;
)";

constexpr std::string_view bits_for = R"(  function bits_for(most : natural) return positive is
  begin
    if most < 2 then return 1; else return 1 + bits_for(most / 2); end if;
  end function;
)";

/// Checks a Requirement during elaboration. If the condition fails, the function returns -1, which is not a natural. So
/// a tool that ignores assertions still stops.
constexpr std::string_view required = R"(  function required(holds : boolean; what : string) return natural is
  begin
    assert holds report what severity failure;
    return boolean'pos(holds) - 1;
  end function;
)";

bool is_comparison(Op op) { return op == Op::equal || op == Op::less || op == Op::signed_less || op == Op::at_least; }

/// Prints one module, as an entity and its architecture.
class VhdlPrinter {
 public:
  VhdlPrinter(const Module& module, bool top) : module_(module), nodes_(module.nodes()), top_(top) {}

  std::string print() {
    constants();
    for (const Section& section : sections_of(module_)) {
      if (!section.comment.empty()) body_ += "\n" + wrapped("  -- " + section.comment, "  -- ");
      for (const int id : section.declared) declare(id);
      if (!section.clocked.empty()) process(section);
    }
    body_ += '\n';
    for (const Port& port : module_.ports()) {
      if (!port.is_output) continue;
      const bool converted = top_ && nodes_[port.node].bits;
      line("  {} <= {};", port.name,
           converted ? "std_logic_vector(" + use(port.node, true) + ")" : use(port.node, true));
    }
    return fmt::format("{}architecture rtl of {} is\n{}{}{}begin\n{}end architecture rtl;\n", entity(), module_.name(),
                       fmt::join(functions_, "\n"), functions_.empty() ? "" : "\n", declarations_, body_);
  }

 private:
  template <class... Args>
  void line(fmt::format_string<Args...> format, Args&&... args) {
    body_ += wrapped(fmt::format(format, std::forward<Args>(args)...), "          ");
  }

  /// Returns the VHDL type of a node. `word` is the type to use for a word.
  [[nodiscard]] std::string type(int id, std::string_view word = "unsigned") const {
    const std::optional<Size>& bits = nodes_[id].bits;
    if (!bits) return is_comparison(nodes_[id].op) && word == "unsigned" ? "boolean" : "std_logic";
    return fmt::format("{}({} downto 0)", word, (*bits - 1).text());
  }

  [[nodiscard]] std::string entity() const {
    std::string text = fmt::format(
        "library ieee;\nuse ieee.std_logic_1164.all;\nuse ieee.numeric_std.all;\n\nentity {} is\n", module_.name());
    std::vector<std::string> generics;
    for (const Constant& constant : module_.constants()) {
      if (!constant.is_parameter()) continue;
      const std::string range =
          constant.kind == Constant::parameter ? "" : fmt::format(" range {0} to {0}", constant.value);
      generics.push_back(fmt::format("{} : positive{} := {}", constant.name, range, constant.value));
    }
    if (!generics.empty()) text += wrapped(fmt::format("  generic ({});", fmt::join(generics, "; ")), "    ");
    std::size_t longest = 0;
    for (const Port& port : module_.ports()) longest = std::max(longest, port.name.size());
    text += "  port (\n";
    if (!module_.clock().empty()) text += fmt::format("    {:{}} : in  std_logic;\n", module_.clock(), longest);
    for (const Port& port : module_.ports()) {
      const std::string kind =
          !nodes_[port.node].bits ? "std_logic" : type(port.node, top_ ? "std_logic_vector" : "unsigned");
      text +=
          fmt::format("    {:{}} : {} {}{}{}\n", port.name, longest, port.is_output ? "out" : "in ", kind,
                      &port == &module_.ports().back() ? "" : ";", port.comment.empty() ? "" : "  -- " + port.comment);
    }
    return text + fmt::format("  );\nend entity {};\n\n", module_.name());
  }

  /// Declares a constant for each check on the generics, and then the local constants.
  void constants() {
    for (const auto& [low, high, name] : module_.requirements()) {
      functions_.emplace(required);
      declarations_ += wrapped(fmt::format("  constant {0} : natural := required({1} <= {2}, \"{3}_needs_{0}\");", name,
                                           low.text(), high.text(), module_.name()),
                               "    ");
    }
    for (const Constant& constant : module_.constants()) {
      if (constant.is_parameter()) continue;
      std::string value = constant.size.text();
      if (constant.kind == Constant::bits_for) {
        functions_.emplace(bits_for);
        value = fmt::format("bits_for({})", value);
      } else if (constant.kind == Constant::not_negative) {
        functions_.insert(fmt::format(one_of, "integer"));
        value = fmt::format("one_of({0} > 0, {0}, 0)", value);
      }
      declarations_ += fmt::format("  constant {} : natural := {};\n", constant.name, value);
    }
  }

  void signal(int id) {
    const Node& node = nodes_[id];
    const char* initial = node.bits ? " := (others => '0')" : is_comparison(node.op) ? "" : " := '0'";
    declarations_ += fmt::format("  signal {} : {}{};\n", node.name, type(id), initial);
  }

  /// Declares a named node. For a combinational node, also prints the concurrent assignment that drives it.
  void declare(int id) {
    const Node& node = nodes_[id];
    if (node.op == Op::instance) return instance(id);
    if (node.op == Op::memory) {
      declarations_ += fmt::format(
          "  type {0}_type is array (0 to {1}) of {2};\n  signal {0} : {0}_type := (others => (others => '0'));\n",
          node.name, (node.number - 1).text(), type(id));
      return;
    }
    signal(id);
    if (node.op == Op::reg) return;
    // A chain of multiplexers becomes one assignment: "a when c else b when d else ...".
    std::string arms;
    const auto is_choice = [&](int other) {
      return nodes_[other].op == Op::choose && (other == id || nodes_[other].name.empty());
    };
    int rest = id;
    for (; is_choice(rest); rest = nodes_[rest].operands[2]) {
      arms += fmt::format("{} when {} else ", use(nodes_[rest].operands[1], true), condition(nodes_[rest].operands[0]));
    }
    line("  {} <= {}{};", node.name, arms, rest == id ? expression(id) : use(rest, true));
  }

  void instance(int id) {
    const Node& node = nodes_[id];
    std::vector<std::string> generics;
    for (const Constant& constant : node.module->constants()) {
      if (constant.is_parameter()) generics.push_back(fmt::format("{0} => {0}", constant.name));
    }
    std::vector<std::string> connections;
    if (!node.module->clock().empty()) connections.push_back(node.module->clock() + " => " + module_.clock());
    int inputs = 0;
    int outputs = 0;
    for (const Port& port : node.module->ports()) {
      const int other = port.is_output ? result_of(id, outputs++) : node.operands[inputs++];
      if (port.is_output) signal(other);
      connections.push_back(port.name + " => " + use(other));
    }
    line("  {} : entity work.{} {}port map ({});", node.name, node.module->name(),
         generics.empty() ? "" : fmt::format("generic map ({}) ", fmt::join(generics, ", ")),
         fmt::join(connections, ", "));
  }

  /// Prints one clocked process for all the registers and memories that a section writes.
  void process(const Section& section) {
    body_ += fmt::format("  process ({0})\n  begin\n    if rising_edge({0}) then\n", module_.clock());
    for (const auto& [control, members] : section.clocked) {
      const bool guarded = control.enable || control.reset;
      if (control.reset) {
        line("      if {} then", condition(control.reset.id));
        for (const int id : members)
          line("        {} <= {};", nodes_[id].name, nodes_[id].bits ? "(others => '0')" : "'0'");
      }
      if (control.enable) line("      {} {} then", control.reset ? "elsif" : "if", condition(control.enable.id));
      if (control.reset && !control.enable) line("      else");
      for (const int id : members) {
        const Node& node = nodes_[id];
        const std::string address = node.op == Op::memory ? "(to_integer(" + use(node.operands[1], true) + "))" : "";
        line("      {}{}{} <= {};", guarded ? "  " : "", node.name, address, use(node.operands.back(), true));
      }
      if (guarded) line("      end if;");
    }
    body_ += "    end if;\n  end process;\n";
  }

  /// Returns the text that reads a single-bit node as a boolean.
  std::string condition(int id) {
    const Node& node = nodes_[id];
    if (is_comparison(node.op)) return node.name.empty() ? expression(id) : node.name;
    if (node.op == Op::invert && node.name.empty() && !is_comparison(nodes_[node.operands[0]].op)) {
      return use(node.operands[0]) + " = '0'";
    }
    return use(id) + " = '1'";
  }

  /// Returns the text that reads a node as a std_logic or an unsigned: its name, or else its expression. An infix
  /// expression is put in brackets, unless `alone` says that the context needs none.
  std::string use(int id, bool alone = false) {
    const Node& node = nodes_[id];
    if (is_comparison(node.op)) {
      functions_.emplace(bit_from);
      return "bit_from(" + condition(id) + ")";
    }
    if (!node.name.empty())
      return top_ && node.op == Op::input && node.bits ? "unsigned(" + node.name + ")" : node.name;
    return alone || !is_infix(node.op) || node.op == Op::choose ? expression(id) : "(" + expression(id) + ")";
  }

  /// Returns the expression that computes a node from its operands.
  std::string expression(int id) {
    const Node& node = nodes_[id];
    const Size bits = node.bits.value_or(1);
    const auto at = [&](std::size_t index) { return use(node.operands[index]); };
    const auto repeated = [](const Size& count, const std::string& bit) {
      return fmt::format("unsigned'({} downto 0 => {})", (count - 1).text(), bit);
    };
    switch (node.op) {
      case Op::zeros:
        return node.bits ? fmt::format("to_unsigned(0, {})", bits.text()) : "std_logic'('0')";
      case Op::ones:
        return node.bits ? repeated(bits, "'1'") : "std_logic'('1')";
      case Op::number:
        return fmt::format("to_unsigned({}, {})", node.number.text(), bits.text());
      case Op::invert:
        return nodes_[node.operands[0]].op == Op::invert ? "not (" + at(0) + ")" : "not " + at(0);
      case Op::bit_and:
      case Op::bit_or:
      case Op::bit_xor:
        return fmt::format("{} {} {}", use(node.operands[0], nodes_[node.operands[0]].op == node.op),
                           node.op == Op::bit_and  ? "and"
                           : node.op == Op::bit_or ? "or"
                                                   : "xor",
                           at(1));
      case Op::choose:
        functions_.insert(fmt::format(one_of, node.bits ? "unsigned" : "std_logic"));
        return fmt::format("one_of({}, {}, {})", condition(node.operands[0]), use(node.operands[1], true),
                           use(node.operands[2], true));
      case Op::equal:
      case Op::less:
      case Op::at_least:
        return fmt::format("{} {} {}", at(0), node.op == Op::equal ? "=" : node.op == Op::less ? "<" : ">=", at(1));
      case Op::signed_less:
        return fmt::format("signed({}) < signed({})", at(0), at(1));
      case Op::minus:
        return fmt::format("{} - {}", at(0), at(1));
      case Op::plus:
        return fmt::format("{} {} {}", at(0), node.number.value() < 0 ? '-' : '+', std::abs(node.number.value()));
      case Op::slice: {
        const Node& whole = nodes_[node.operands[0]];
        if (!node.bits) return fmt::format("{}({})", whole.name, node.number.text());
        const std::string part =
            fmt::format("{}({} downto {})", whole.name, (node.number + bits - 1).text(), node.number.text());
        return top_ && whole.op == Op::input ? "unsigned(" + part + ")" : part;
      }
      case Op::concat: {
        std::vector<std::string> parts;
        for (auto part = node.operands.rbegin(); part != node.operands.rend(); ++part) parts.push_back(use(*part));
        return parts.size() == 1 ? repeated(1, parts[0]) : fmt::format("unsigned'({})", fmt::join(parts, " & "));
      }
      case Op::repeat:
        return repeated(bits, use(node.operands[0], true));
      case Op::extend:
        return fmt::format("ieee.numeric_std.resize({}, {})", use(node.operands[0], true), bits.text());
      case Op::forward:
        return use(node.operands[0], true);
      case Op::read:
        return fmt::format("{}(to_integer({}))", at(0), use(node.operands[1], true));
      default:
        return node.name;
    }
  }

  const Module& module_;
  const std::vector<Node>& nodes_;
  bool top_;
  std::set<std::string> functions_;  ///< The text of each helper function that is used.
  std::string declarations_;         ///< The architecture's constants, types and signals.
  std::string body_;                 ///< The architecture's statements.
};

}  // namespace

std::string print_vhdl(const Module& top) {
  std::string text;
  for (const Module* module : hierarchy(top))
    text += (text.empty() ? "" : "\n") + VhdlPrinter(*module, module == &top).print();
  return text;
}

}  // namespace axmed::rtl
