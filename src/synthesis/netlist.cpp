/// Parses Yosys's JSON netlist. The clock port is recognised by a name that ends in "clk".
#include "synthesis/netlist.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace axmed {

Netlist::Netlist(const Scratch& scratch, const std::string& top) {
  try {
    const auto json = nlohmann::json::parse(scratch.get("net.json"));
    const auto& module = json.at("modules").at(top);
    for (const auto& cell : module.at("cells")) ++cells[cell.at("type")];
    cells.erase("$scopeinfo");  // Not hardware, but Yosys's note of a module that was flattened.
    for (const auto& [name, port] : module.at("ports").items()) {
      ports.insert(name.ends_with("clk") ? ports.begin() : ports.end(),
                   {name, port.at("direction") == "input", static_cast<int>(port.at("bits").size())});
    }
  } catch (const nlohmann::json::exception& error) {
    tool_failed(yosys, "wrote a netlist that is not understood", error.what());
  }
}

int Netlist::count(std::initializer_list<std::string_view> prefixes) const {
  int total = 0;
  for (const auto& cell : cells) {
    if (std::ranges::any_of(prefixes, [&](auto prefix) { return cell.first.starts_with(prefix); }))
      total += cell.second;
  }
  return total;
}

}  // namespace axmed
