/// Builds the arguments of read_slang, and reads the types of ports from slang's syntax tree. In that tree, a type is a
/// text such as "logic signed[7:0]$[0:2][2:1]", where the unpacked dimensions follow the $. A named type is written as
/// "ADDRESS NAME", and the TypeAlias at that address has its definition.
#include "hdl/slang.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "support/table.hpp"

namespace axmed::check {
namespace {

using Json = nlohmann::json;

/// Adds the definition of each named type in `scope` and its nested scopes to `aliases`, keyed by address.
void add_aliases(const Json& scope, std::map<std::string, std::string>& aliases) {
  if (scope.value("kind", "") == "TypeAlias") aliases[scope.at("addr").dump()] = scope.at("target");
  for (const char* inner : {"members", "body"}) {
    if (!scope.contains(inner)) continue;
    const Json& within = scope.at(inner);
    if (within.is_object()) add_aliases(within, aliases);
    for (std::size_t i = 0; within.is_array() && i < within.size(); ++i) add_aliases(within[i], aliases);
  }
}

/// Sets a port's signedness from its `type` and, if the port is an unpacked array, the names of its elements.
void describe(gates::Port& port, std::string type, const std::map<std::string, std::string>& aliases) {
  std::string dimensions;
  for (;;) {
    const std::size_t unpacked = type.rfind("$[");
    if (unpacked != std::string::npos && type.ends_with(']')) {
      dimensions += type.substr(unpacked + 1);
      type.erase(unpacked);
    }
    const auto alias = aliases.find(type.substr(0, type.find(' ')));
    if (alias == aliases.end()) break;
    type = alias->second;
  }
  std::vector<std::string> elements{port.name};  // From the left, which has the highest bits.
  std::istringstream text(dimensions);
  char mark = 0;
  for (int left = 0, right = 0; text >> mark >> left >> mark >> right >> mark;) {
    for (const std::string& outer : std::exchange(elements, {})) {
      for (int i = 0; i <= std::abs(right - left); ++i)
        elements.push_back(fmt::format("{}[{}]", outer, left < right ? left + i : left - i));
    }
  }
  port.is_signed = type.find(" signed") != std::string::npos || listed("byte shortint int longint integer", type);
  port.is_unpacked = !dimensions.empty() && port.bits.size() % elements.size() == 0;
  if (port.is_unpacked) port.elements.assign(elements.rbegin(), elements.rend());
}

}  // namespace

std::string slang_arguments(const Workspace& work) {
  // Arrays stay registers, so that slang itself makes an unknown value of any read that is out of range.
  std::string arguments = "--single-unit --ignore-timing --ignore-assertions --no-implicit-memories --no-proc";
  if (!work.interface.top.empty()) arguments += " --top " + work.interface.top;
  for (const auto& [name, value] : work.interface.parameters) arguments += fmt::format(" -G {}={}", name, value);
  return fmt::format("{} {} {}", arguments, fmt::join(work.includes, " "), fmt::join(work.names, " "));
}

std::string slang_errors(const std::string& log) {
  std::string errors;
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    if (line.find("error: ") != std::string::npos) errors += line + "\n";
  }
  return errors;
}

void apply_syntax_tree(const std::string& syntax_tree, const Workspace& work, gates::GateDesign& design) try {
  Json root;
  std::istringstream(syntax_tree) >> root;  // Other output may follow the tree.
  std::map<std::string, std::string> aliases;
  add_aliases(root, aliases);
  const auto top = std::ranges::find_if(root.at("members"), [&](const Json& member) {
    return member.at("kind") == "Instance" && member.at("name") == design.top;
  });
  if (top == root.at("members").end()) tool_failed(yosys, "left the top out of its syntax tree", design.top);
  std::set<std::string> parameters;
  for (const Json& member : top->at("body").at("members")) {
    const std::string name = member.value("name", "");
    if (member.at("kind") == "Parameter" && !member.value("isLocal", false)) parameters.insert(name);
    const auto port = std::ranges::find(design.ports, name, &gates::Port::name);
    if (member.at("kind") == "Port" && port != design.ports.end()) describe(*port, member.at("type"), aliases);
  }
  for (const auto& [name, value] : work.interface.parameters) {
    if (!parameters.contains(name)) design.fail("it has no parameter named " + name);
  }
} catch (const Json::exception& error) {
  tool_failed(yosys, "wrote a syntax tree that is not understood", error.what());
}

}  // namespace axmed::check
