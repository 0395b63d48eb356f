#include "synthesis/flow.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

namespace axmed {

Flow::Flow(Target target) : target_(std::move(target)) {
  if (!(target_.activity >= 0 && target_.activity <= 1))
    throw InputError("the activity is a share of the clocks, from 0 to 1");
  if (target_.device != Device::cells && !(target_.liberty.empty() && target_.dont_use.empty())) {
    throw InputError("an FPGA has no Liberty cells to use or to leave out");
  }
  require_tool(yosys);
  if (target_.device == Device::ice40) require_tool(nextpnr);
  if (target_.device == Device::cells) library_ = read_cells(target_);
}

Measurement Flow::measure(const std::string& verilog, const std::string& top, int seeds, int threads) const {
  const Scratch scratch(target_.interrupt);
  scratch.put("circuit.v", verilog);
  if (target_.device == Device::cells) return measure_cells(scratch, top, library_, target_.activity);
  return target_.device == Device::ice40 ? measure_ice40(scratch, top, seeds, threads) : measure_xilinx(scratch, top);
}

double Flow::area(const std::string& verilog, const std::string& top) const {
  const Scratch scratch(target_.interrupt);
  scratch.put("circuit.v", verilog);
  return area_of(map_to_cells(scratch, top, library_), library_);
}

int Measurement::seeds_within(double clock_ns) const {
  return static_cast<int>(std::ranges::count_if(fmax_by_seed, [&](double fmax) { return 1000 / fmax <= clock_ns; }));
}

Netlist::Netlist(const Scratch& scratch, const std::string& top) {
  try {
    const auto json = nlohmann::json::parse(scratch.get("net.json"));
    const auto& module = json.at("modules").at(top);
    for (const auto& cell : module.at("cells")) ++cells[cell.at("type")];
    cells.erase("$scopeinfo");  // A note of what was flattened.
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
