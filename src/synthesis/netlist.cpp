/// Parses Yosys's JSON netlist. The clock port is recognised by a name that ends in "clk".
#include "synthesis/netlist.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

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

double estimated_period(const Scratch& scratch, const std::string& top, const CellDelays& delays) {
  const auto json = nlohmann::json::parse(scratch.get("net.json"));
  // A cell's outputs are never earlier than its inputs, so the arrival times only grow until they are all final.
  std::map<nlohmann::json, double> arrivals;
  double longest = 0;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const auto& cell : json.at("modules").at(top).at("cells")) {
      const std::string type = cell.at("type");
      const bool is_logic = type.starts_with("LUT") || type == "CCU2C";
      const auto is_input = [&](const std::string& pin) { return cell.at("port_directions").at(pin) == "input"; };
      double arrival = type.ends_with("16KD") ? delays.block_ram : 0;
      for (const auto& [pin, bits] : cell.at("connections").items()) {
        if (is_logic && is_input(pin))
          arrival = std::max(arrival, arrivals[bits.at(0)] + (pin == "CIN" ? delays.carry : delays.lut));
      }
      for (const auto& [pin, bits] : cell.at("connections").items()) {
        for (const auto& bit : bits) changed |= !is_input(pin) && std::exchange(arrivals[bit], arrival) < arrival;
      }
      longest = std::max(longest, arrival);
    }
  }
  return delays.between_registers + longest;
}

}  // namespace axmed
