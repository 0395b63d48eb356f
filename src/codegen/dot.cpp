/// The format `dot`: the network as a graph for Graphviz, with a column for each level of nodes.
#include <map>

#include "codegen/unit.hpp"
#include "network/sliding.hpp"

namespace axmed {
namespace {

std::string write_dot(const Unit& unit) {
  const Sliding graph = circuit_of(unit.network);
  const int inputs = graph.window.height;
  Code code;
  code.append(unit.header("//", "An edge marked -k carries a signal from k columns back."));
  code.line("digraph \"{}\" {{\n  rankdir=LR;\n  node [fontname=Helvetica, fontsize=10];", unit.name());
  code.line("  edge [fontname=Helvetica, fontsize=9, arrowsize=0.6];\n  out [shape=doublecircle];");
  std::map<int, std::string> levels;
  for (int i = 0; i < inputs; ++i) {
    levels[0] +=
        fmt::format("    in_{0} [label=\"{0}\", shape=circle{1}];\n", i, unit.circuit.used[i] ? "" : ", style=dotted");
  }
  for (int i = 0; i < std::ssize(graph.nodes); ++i) {
    levels[unit.circuit.cells[i].level] +=
        fmt::format("    node_{} [label=\"<min> min|<max> max\", shape=record];\n", i);
  }
  for (const auto& [level, members] : levels)
    code.line("  subgraph level_{} {{\n    rank=same;\n{}  }}", level, members);

  const auto edge = [&](Tap tap, const std::string& to) {
    const int made = tap.signal - inputs;
    const std::string from = made < 0 ? fmt::format("in_{}", tap.signal)
                                      : fmt::format("node_{}:{}", made / 2, made % 2 == 0 ? "min" : "max");
    code.line("  {} -> {}{};", from, to, tap.delay > 0 ? fmt::format(" [label=\"-{}\", style=dashed]", tap.delay) : "");
  };
  for (int i = 0; i < std::ssize(graph.nodes); ++i) {
    for (const Tap tap : {graph.nodes[i].a, graph.nodes[i].b}) edge(tap, fmt::format("node_{}", i));
  }
  edge(graph.output, "out");
  code.line("}}");
  return code.take();
}

}  // namespace

extern const FormatInfo dot_format{.name = "dot", .extensions = {".dot"}, .write = write_dot};

}  // namespace axmed
