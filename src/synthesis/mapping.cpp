/// Writes and runs the Yosys scripts that map a circuit. Clock gates are inserted between two runs of Yosys, by editing
/// the JSON netlist.
#include "synthesis/mapping.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "axmed/words.hpp"

namespace axmed {
namespace {

using Json = nlohmann::json;

/// The fewest flip-flops that must share an enable to get a clock gate. A clock gate costs about as much as clocking
/// one flip-flop, and saves a multiplexer for each flip-flop that it drives.
constexpr std::size_t fewest_gated = 4;
constexpr std::string_view gate_heading = "module axmed_gate(input clock, input inverse, input enable, output gated);";

/// Replaces the enable of each large enough group of flip-flops by a gate on the group's clock. With `needs_inverse`,
/// the gates also get the inverted clock. Returns the number of gates.
int insert_gates(Json& module, bool needs_inverse) {
  Json& cells = module.at("cells");
  int last_bit = 1;
  for (const Json& net : module.at("netnames")) {
    for (const Json& bit : net.at("bits")) last_bit = std::max(last_bit, bit.is_number() ? bit.get<int>() : 0);
  }
  std::map<Json, std::vector<Json*>> by_enable;
  for (Json& cell : cells) {
    if (cell.at("type") == "$_DFFE_PP_") by_enable[cell.at("connections").at("E")].push_back(&cell);
  }
  const Json inverse = needs_inverse ? Json::array({++last_bit}) : Json::array({"0"});
  int gates = 0;
  for (const auto& [enable, flip_flops] : by_enable) {
    if (flip_flops.size() < fewest_gated) continue;
    const Json clock = flip_flops[0]->at("connections").at("C");
    const Json gated = Json::array({++last_bit});
    for (Json* cell : flip_flops) {
      cell->at("type") = "$_DFF_P_";
      cell->at("connections").erase("E");
      cell->at("connections").at("C") = gated;
    }
    if (needs_inverse) cells["$inverse"] = {{"type", "$_NOT_"}, {"connections", {{"A", clock}, {"Y", inverse}}}};
    module.at("netnames")[fmt::format("gated_clock_{}", gates)] = {{"bits", gated}};
    cells[fmt::format("clock_gate_{}", gates++)] = {
        {"type", "axmed_gate"},
        {"connections", {{"clock", clock}, {"inverse", inverse}, {"enable", enable}, {"gated", gated}}}};
  }
  return gates;
}

}  // namespace

std::string clock_gate_of(const CellLibrary& library) {
  const gates::Cells::value_type* own = nullptr;
  for (const auto& named : library.cells) {
    const gates::Cell& cell = named.second;
    const bool plain =
        shell_word(named.first) == named.first &&
        std::ranges::all_of(cell.pins, [](const gates::Pin& pin) { return shell_word(pin.name) == pin.name; });
    if (cell.is_clock_gate && cell.fault.empty() && plain && (own == nullptr || cell.area < own->second.area))
      own = &named;
  }
  if (own != nullptr) {
    std::vector<std::string> pins;
    pins.reserve(own->second.pins.size());
    for (const gates::Pin& pin : own->second.pins)
      pins.push_back(fmt::format(".\\{} ({})", pin.name,
                                 pins.size() < 3 ? std::array{"clock", "enable", "gated"}[pins.size()]
                                 : pin.is_output ? ""
                                                 : "1'b0"));
    return fmt::format("{} \\{} gate({}); endmodule\n", gate_heading, own->first, fmt::join(pins, ", "));
  }
  const auto instance = [](const CellChoice& cell, const char* name, const char* a, const char* b, const char* output) {
    return fmt::format(R"( \{} {}(.\{} ({}), .\{} ({}), .\{} ({}));)", cell.name, name, cell.inputs[0], a,
                       cell.inputs[1], b, cell.output, output);
  };
  // Without a clock gate in the library, a latch holds the enable while the clock is high, and an AND gate passes the
  // clock. A latch that is open on a high level needs the inverted clock.
  const std::optional<CellChoice> both = smallest_cell(library.cells, "A B");
  for (const auto& [open, opener] : {std::pair{"!B", "clock"}, {"B", "inverse"}}) {
    const std::optional<CellChoice> latch = smallest_cell(library.cells, "A", open);
    if (latch && both)
      return fmt::format("{} wire held;{}{} endmodule\n", gate_heading,
                         instance(*latch, "hold", "enable", opener, "held"),
                         instance(*both, "gate", "clock", "held", "gated"));
  }
  throw InputError("for clock gating the library needs a clock gate, or else a plain latch and an AND of two inputs");
}

int map_to_cells(const Scratch& scratch, const std::string& top, const CellLibrary& library, const std::string& gate) {
  // From Yosys 0.68, `abc` has no -fast option. Call `abc` in the way that the installed `synth` does.
  const char* const abc = yosys_help(scratch, "synth").find("abc -fast") != std::string::npos ? "abc -fast" : "abc";
  scratch.put("cells.lib", library.usable);
  // ABC buffers and sizes gates only when it has constraints. Without them, one small gate would drive a whole control
  // net.
  scratch.put("abc.constr",
              (library.driver.empty() ? "" : "set_driving_cell " + library.driver + "\n") + "set_load 0.01\n");
  // These are the steps of Yosys's `synth`, except that a memory with a synchronous read port is left unmapped.
  std::string script = fmt::format(R"(read_verilog circuit.v
synth -flatten -top {} -run :fine
opt -fast -full
memory_map r:RD_CLK_ENABLE=1'b0
opt -full
techmap
opt -fast
{}
opt -fast
)",
                                   top, abc);
  int gates = 0;
  if (!gate.empty()) {
    scratch.put(
        "enables.ys",
        script + "dfflegalize -cell $_DFF_P_ x -cell $_DFFE_PP_ x\nopt_merge\nopt_clean\nwrite_json enables.json\n");
    scratch.run(yosys, {"-q", "-s", "enables.ys"});
    try {
      Json design = Json::parse(scratch.get("enables.json"));
      gates = insert_gates(design.at("modules").at(top), gate.find("(inverse)") != std::string::npos);
      scratch.put("gated.json", design.dump());
    } catch (const Json::exception& error) {
      tool_failed(yosys, "wrote a netlist that is not understood", error.what());
    }
    script = "read_json gated.json\n";
  }
  scratch.put("gate.v", gate);
  scratch.put("stand_in.v", fmt::format("{} assign gated = clock; wire unused; (* keep *) \\$_DFF_P_ sink(.C(clock), "
                                        ".D(enable), .Q(unused)); endmodule\n",
                                        gate_heading));
  scratch.put("map.ys", script + R"(dfflibmap -liberty cells.lib
abc -liberty cells.lib -constr abc.constr
design -save mapped
techmap -map gate.v t:axmed_gate
opt_clean -purge
write_json net.json
splitnets
opt_clean -purge
write_verilog -noattr -simple-lhs net.v
design -load mapped
techmap -map stand_in.v t:axmed_gate
dfflibmap -liberty cells.lib
expose -evert -sep _ t:$mem_v2
delete -output w:*_RD_CLK w:*_WR_CLK
opt_clean -purge
splitnets
opt_clean -purge
write_verilog -noattr -noexpr -simple-lhs timed.v
)");
  try {
    scratch.run(yosys, {"-q", "-s", "map.ys"});
  } catch (const SystemError& error) {
    // A newer ABC aborts on a damaged table without saying where it is, even in a cell that it would not use.
    for (const auto& [name, cell] : library.cells) {
      if (cell.fault.empty() || cell.is_clock_gate) continue;
      throw InputError(fmt::format("{}. Mend the cell {}, or leave it out with `dont_use`, since {}", cell.fault,
                                   printable(name), error.what()));
    }
    throw;
  }
  return gates;
}

}  // namespace axmed
