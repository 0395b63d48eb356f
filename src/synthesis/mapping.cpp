/// Writes and runs the Yosys scripts that map a circuit. Clock gates are inserted between two runs of Yosys, by editing
/// the JSON netlist.
#include "synthesis/mapping.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "axmed/words.hpp"
#include "circuits/spec.hpp"

namespace axmed {
namespace {

using Json = nlohmann::json;

/// The fewest flip-flops that must share an enable to get a clock gate. A clock gate costs about as much as clocking
/// one flip-flop, and saves a multiplexer for each flip-flop that it drives.
constexpr std::size_t fewest_gated = 4;
constexpr std::string_view gate_heading =
    "module axmed_gate(input clock, input inverse, input enable, input test, output gated);";

/// For the type of a flip-flop with an enable, returns the type of the same flip-flop without the enable. Returns an
/// empty string for any other type.
std::string without_enable(const std::string& type) {
  return type == "$_DFFE_PP_" ? "$_DFF_P_" : type.starts_with("$_SDFFCE_") ? "$_SDFF_" + type.substr(9, 3) + "_" : "";
}

/// Replaces the enable of each large enough group of flip-flops by a gate on the group's clock. If the module has the
/// port test_enable, that port opens every gate. Returns the number of gates.
int insert_gates(Json& module, const ClockGate& gate) {
  const bool needs_inverse = gate.needs_inverse;
  const bool is_tested = module.at("ports").contains(test_enable_port);
  const Json test = is_tested ? module.at("ports").at(test_enable_port).at("bits") : Json::array({"0"});
  Json& cells = module.at("cells");
  int last_bit = 1;
  for (const Json& net : module.at("netnames")) {
    for (const Json& bit : net.at("bits")) last_bit = std::max(last_bit, bit.is_number() ? bit.get<int>() : 0);
  }
  std::map<Json, std::vector<Json*>> by_enable;
  for (Json& cell : cells) {
    if (!without_enable(cell.at("type")).empty()) by_enable[cell.at("connections").at("E")].push_back(&cell);
  }
  const Json inverse = needs_inverse ? Json::array({++last_bit}) : Json::array({"0"});
  int gates = 0;
  for (const auto& [enable, flip_flops] : by_enable) {
    if (flip_flops.size() < fewest_gated) continue;
    const Json clock = flip_flops[0]->at("connections").at("C");
    const Json gated = Json::array({++last_bit});
    for (Json* cell : flip_flops) {
      cell->at("type") = without_enable(cell->at("type"));
      cell->at("connections").erase("E");
      cell->at("connections").at("C") = gated;
    }
    if (needs_inverse) cells["$inverse"] = {{"type", "$_NOT_"}, {"connections", {{"A", clock}, {"Y", inverse}}}};
    Json opens = enable;
    if (is_tested && !gate.has_test_pin) {
      opens = Json::array({++last_bit});
      cells[fmt::format("$opens_{}", gates)] = {{"type", "$_OR_"},
                                                {"connections", {{"A", enable}, {"B", test}, {"Y", opens}}}};
    }
    module.at("netnames")[fmt::format("gated_clock_{}", gates)] = {{"bits", gated}};
    cells[fmt::format("clock_gate_{}", gates++)] = {
        {"type", "axmed_gate"},
        {"connections", {{"clock", clock}, {"inverse", inverse}, {"enable", opens}, {"test", test}, {"gated", gated}}}};
  }
  return gates;
}

ClockGate library_gate(const std::string& name, const gates::Cell& cell) {
  const std::array roles{"clock", "enable", "gated", cell.has_test_pin ? "test" : "1'b0"};
  std::vector<std::string> connections;
  std::vector<std::string> ports;
  std::string opens;
  for (std::size_t i = 0; i < cell.pins.size(); ++i) {
    const std::string pin = "\\" + cell.pins[i].name + " ";
    connections.push_back(fmt::format(".{}({})", pin, i < roles.size() ? roles[i] : "1'b0"));
    ports.push_back((cell.pins[i].is_output ? "output " : "input ") + pin);
    if (i == 1 || i > 2) opens += (i == 1 ? "" : "| ") + pin;
  }
  return {.verilog = fmt::format("{} \\{} gate({}); endmodule\n", gate_heading, name, fmt::join(connections, ", ")),
          .model = fmt::format("module \\{0} ({1}); reg is_open; always @* if (!\\{2} ) is_open = {3}; assign \\{4} = "
                               "\\{2} & is_open; endmodule\n",
                               name, fmt::join(ports, ", "), cell.pins[0].name, opens, cell.pins[2].name),
          .has_test_pin = cell.has_test_pin};
}

}  // namespace

ClockGate clock_gate_of(const CellLibrary& library) {
  const gates::Cells::value_type* own = nullptr;
  for (const auto& named : library.cells) {
    const gates::Cell& cell = named.second;
    const bool plain =
        shell_word(named.first) == named.first &&
        std::ranges::all_of(cell.pins, [](const gates::Pin& pin) { return shell_word(pin.name) == pin.name; });
    if (cell.is_clock_gate && cell.fault.empty() && plain && (own == nullptr || cell.area < own->second.area))
      own = &named;
  }
  if (own != nullptr) return library_gate(own->first, own->second);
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
      return {.verilog = fmt::format("{} wire held;{}{} endmodule\n", gate_heading,
                                     instance(*latch, "hold", "enable", opener, "held"),
                                     instance(*both, "gate", "clock", "held", "gated")),
              .needs_inverse = open[0] != '!'};
  }
  throw InputError("for clock gating the library needs a clock gate, or else a plain latch and an AND of two inputs");
}

std::string Mapping::generic_synthesis(const Scratch& scratch, const std::string& top) const {
  // From Yosys 0.68, `abc` has no -fast option. Call `abc` in the way that the installed `synth` does.
  const char* const abc = yosys_help(scratch, "synth").find("abc -fast") != std::string::npos ? "abc -fast" : "abc";
  // These are the steps of Yosys's `synth`, except that a memory with a synchronous read port is left unmapped.
  return fmt::format(R"({}
synth -flatten -top {} -run :fine
opt -fast -full
memory_map r:RD_CLK_ENABLE=1'b0
opt -full
techmap
opt -fast
{}
opt -fast
)",
                     black_box != nullptr ? "setattr -set keep_hierarchy 1 t:" + black_box->name() : "", top, abc);
}

std::string Mapping::unified_enables() const {
  return fmt::format("dfflegalize -cell $_DFF_P_ x -cell $_DFFE_PP_ x{}\nopt_merge\nopt_clean\n",
                     separates_resets ? " -cell $_SDFF_P??_ x -cell $_SDFFCE_P??P_ x" : "");
}

int map_to_cells(const Scratch& scratch, const std::string& top, const CellLibrary& library, const Mapping& mapping) {
  const auto& [gate, black_box, separates_resets] = mapping;
  std::string script = "read_verilog circuit.v\n" + mapping.generic_synthesis(scratch, top);
  scratch.put("cells.lib", library.usable);
  // ABC buffers and sizes gates only when it has constraints. Without them, one small gate would drive a whole control
  // net.
  scratch.put("abc.constr",
              (library.driver.empty() ? "" : "set_driving_cell " + library.driver + "\n") + "set_load 0.01\n");
  int gates = 0;
  if (!gate.verilog.empty()) {
    scratch.put("enables.ys", fmt::format("{}{}write_json enables.json\n", script, mapping.unified_enables()));
    scratch.run(yosys, {"-q", "-s", "enables.ys"});
    try {
      Json design = Json::parse(scratch.get("enables.json"));
      gates = insert_gates(design.at("modules").at(top), gate);
      scratch.put("gated.json", design.dump());
    } catch (const Json::exception& error) {
      tool_failed(yosys, "wrote a netlist that is not understood", error.what());
    }
    script = "read_json gated.json\n";
  }
  scratch.put("gate.v", gate.verilog);
  scratch.put("stand_in.v", fmt::format("{} assign gated = clock; wire unused; (* keep *) \\$_DFF_P_ sink(.C(clock), "
                                        ".D(enable), .Q(unused)); endmodule\n",
                                        gate_heading));
  // Yosys has given the memory module a new name for its parameters. The netlist gets the name and the parameters back,
  // as defparam statements, because OpenSTA cannot read named parameters in an instance.
  // A memory that stays in the netlist is to give the old word when it is read while written, as in the HDL, and not x.
  std::string restore = "setparam -set RD_COLLISION_X_MASK 1'b0 t:$mem_v2\n";
  if (black_box != nullptr) {
    restore += fmt::format("chtype -set {} a:keep_hierarchy\n", black_box->name());
    for (const rtl::Constant& each : black_box->constants())
      restore += fmt::format("setparam -set {} 32'd{} a:keep_hierarchy\n", each.name, each.value);
  }
  // ABC maps all other logic while the resets are still part of the flip-flops, and so later sees only the resets'
  // gates.
  if (separates_resets)
    script += "dfflegalize -cell $_DFF_P_ x -cell $_SDFF_P??_ x\nabc -liberty cells.lib -constr abc.constr\n";
  scratch.put("map.ys",
              script + fmt::format(R"(dfflibmap -liberty cells.lib
abc -liberty cells.lib -constr abc.constr
design -save mapped
techmap -map gate.v t:axmed_gate
opt_clean -purge
design -save gated
{0}splitnets
opt_clean -purge
select {1}
write_verilog -selected -defparam -noattr -simple-lhs net.v
design -load gated
{2}
write_json net.json
design -load mapped
{2}
techmap -map stand_in.v t:axmed_gate
dfflibmap -liberty cells.lib
expose -evert -sep _ t:$mem_v2
delete -output w:*_RD_CLK w:*_WR_CLK
opt_clean -purge
splitnets
opt_clean -purge
write_verilog -noattr -noexpr -simple-lhs timed.v
)",
                                   restore, top, "setattr -unset keep_hierarchy; flatten; hierarchy -top " + top));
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
