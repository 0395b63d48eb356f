/// Reads a GateDesign from Yosys's JSON, and finds fan-in cones in it. The attributes whose names start with axmed_ are
/// put there by the code in src/hdl/, before and while Yosys turns the source into gates.
#include "gates/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "axmed/words.hpp"
#include "support/table.hpp"
#include "support/tools.hpp"

namespace axmed::gates {
namespace {

using Json = nlohmann::json;

/// Whether GHDL made up this net's name. GHDL calls a cell's output n12_o or n12_q, and the name that the user gave the
/// signal belongs to another net.
bool is_ghdls(const std::string& path) {
  const std::string name = path.substr(path.rfind('.') + 1);
  const std::size_t end = name.find_first_not_of("0123456789", 1);
  return name[0] == 'n' && end > 1 && end + 2 == name.size() && name[end] == '_';
}

/// The type of a marker cell. The clock of each block with blocking assignments passes through one such cell. The cell
/// has an attribute of the same name, which lists the variables that those assignments write.
constexpr const char* block_mark = "axmed_block";

/// Returns a cell's place in the source as " (FILE:LINE)", or an empty string if the place is unknown.
std::string place_in(const Json& attributes) {
  const std::string place = printable(attributes.value("axmed_place", ""));
  const std::string line = place.substr(0, place.find('.', place.rfind(':')));
  // Yosys gives the line as 0 where it has lost it.
  return line.empty() ? "" : " (" + line.substr(0, line.size() - (line.ends_with(":0") ? 2 : 0)) + ")";
}

/// Fills a GateDesign from one module of the JSON.
class GateReader {
 public:
  explicit GateReader(GateDesign& design) : design_(design) { design.gates.assign(2, {Gate::constant}); }

  void read(const Json& module) {
    for (const auto& [name, net] : module.at("netnames").items())
      design_.nets.push_back(net_of(net.value("hide_name", 0) == 0 && !is_ghdls(name) ? name : "", net));
    for (const auto& [name, port] : module.at("ports").items()) {
      const Port& made = design_.ports.emplace_back(net_of(name, port).as_port(port.at("direction") == "input"));
      for (const Bit bit : made.is_input ? made.bits : BitWord()) drive(bit, {Gate::input});
    }
    // Put the ports in the order of their declaration, which is the order in which Yosys numbers their bits.
    std::erase_if(design_.ports, [](const Port& port) { return port.bits.empty(); });
    std::ranges::stable_sort(design_.ports, {}, [&](const Port& port) { return numbers_[port.bits[0]]; });
    for (const Json& cell : module.at("cells")) add_cell(cell);
    add_blocks(module);
    // The directions of a missing module's ports are unknown. A bit that is connected to such a module is taken to be
    // an output of the module if nothing else drives the bit.
    std::erase_if(design_.missing, [&](const auto& entry) {
      return design_.gates[entry.first].kind != Gate::unknown && design_.gates[entry.first].kind != Gate::foreign;
    });
    for (const auto& [bit, name] : design_.missing) design_.gates[bit] = {Gate::foreign};
  }

 private:
  Net net_of(const std::string& name, const Json& json) {
    return {.name = printable(name),
            .bits = word(json.at("bits")),
            .is_signed = json.value("signed", 0) != 0,
            .offset = json.value("offset", 0),
            .rises = json.value("upto", 0) != 0,
            .in_source = json.contains("attributes") && json.at("attributes").contains("axmed_source")};
  }

  /// Returns the Bit for one of Yosys's bit numbers or constants, and adds an unknown gate for a number that is new.
  /// Every "x" or "z" gets a new Bit.
  Bit bit_of(const Json& json) {
    if (json == "0" || json == "1") return json == "1" ? 1 : 0;
    const auto fresh = static_cast<Bit>(design_.gates.size());
    const int number = json.is_number() ? json.get<int>() : -fresh;
    const Bit bit = bits_.emplace(number, fresh).first->second;
    if (bit == fresh) {
      design_.gates.emplace_back();
      numbers_.push_back(number);
    }
    return bit;
  }

  BitWord word(const Json& bits) {
    BitWord made;
    for (const Json& bit : bits) made.push_back(bit_of(bit));
    return made;
  }

  /// Connects the flip-flops of each marked block to their real clock, bypassing the marker cell. Records the block of
  /// each such flip-flop, and the flip-flops that their block writes with a blocking assignment (=).
  void add_blocks(const Json& module) {
    std::map<Bit, const Json*> marks;  // The marker cells, by their output bit.
    for (const Json& cell : module.at("cells")) {
      if (cell.at("type") == block_mark) marks[bit_of(cell.at("connections").at("Y").at(0))] = &cell;
    }
    for (Bit bit = 0; bit < std::ssize(design_.gates); ++bit) {
      const Bit clock = design_.gates[bit].control;
      if (design_.gates[bit].kind != Gate::flip_flop || !marks.contains(clock)) continue;
      design_.blocks[bit] = clock;
      const Bit real_clock = bit_of(marks[clock]->at("connections").at("A").at(0));
      design_.gates[bit].control = real_clock;
    }
    for (const auto& [path, net] : module.at("netnames").items()) {
      const std::string last = path.substr(path.rfind('.') + 1);
      for (Bit bit : net.at("attributes").contains("axmed_register") ? word(net.at("bits")) : BitWord()) {
        // An asynchronous reset has become a multiplexer after the flip-flop.
        if (const Gate& gate = design_.gates[bit]; gate.kind == Gate::choose)
          bit = design_.blocks.contains(gate.a) ? gate.a : gate.b;
        if (!design_.blocks.contains(bit)) continue;
        const Json& attributes = marks[design_.blocks[bit]]->at("attributes");
        if (listed(attributes.value(block_mark, ""), last.substr(0, last.find('['))))
          design_.blocking[bit] = printable(path) + place_in(attributes);
      }
    }
  }

  void drive(Bit bit, const Gate& gate) {
    if (design_.gates[bit].kind != Gate::unknown || undefined_.contains(bit))
      design_.fail(design_.name_of(bit) + " has more than one driver");
    design_.gates[bit] = gate;
  }

  void add_cell(const Json& cell) {
    static const std::map<std::string, Gate::Kind> kinds{
        {"$_NOT_", Gate::invert},     {"$_AND_", Gate::both},        {"$_OR_", Gate::either},
        {"$_BUF_", Gate::either},     {"$_XOR_", Gate::differ},      {"$_XNOR_", Gate::differ},
        {"$_MUX_", Gate::choose},     {"$_DFF_P_", Gate::flip_flop}, {"$_DFF_N_", Gate::flip_flop},
        {"$_DLATCH_P_", Gate::latch}, {"$_DLATCH_N_", Gate::latch}};
    const std::string type = cell.at("type");
    const Json& pins = cell.at("connections");
    if (type == block_mark) return;
    // An $anyseq cell gives an undefined value. Its attribute `reg`, if any, describes the construct behind the value.
    if (type == "$anyseq") {
      const Json& attributes = cell.at("attributes");
      for (const Bit bit : word(pins.at("Y"))) {
        drive(bit, {Gate::unknown});
        undefined_.insert(bit);
        if (attributes.contains("reg"))
          design_.hazards[bit] = printable(attributes.value("reg", "")) + place_in(attributes);
      }
      return;
    }
    const auto kind = kinds.find(type);
    if (kind == kinds.end()) {
      for (const Json& bits : type.starts_with('$') ? Json::array() : pins) {
        for (const Bit bit : word(bits)) design_.missing[bit] = printable(type);
      }
      const Json directions = cell.value("port_directions", Json::object());
      for (const auto& [name, direction] : directions.items()) {
        for (const Bit bit : direction == "input" ? BitWord() : word(pins.at(name))) drive(bit, {Gate::foreign});
      }
      return;
    }
    // Returns the bit on the first of these pins that the cell has, or else the constant 0. So a buffer is an OR with
    // 0.
    const auto pin = [&](std::initializer_list<const char*> names) {
      const auto* found = std::ranges::find_if(names, [&](const char* name) { return pins.contains(name); });
      return found == names.end() ? 0 : bit_of(pins.at(*found).at(0));
    };
    Gate gate{kind->second, pin({"A", "D"}), pin({"B"}), pin({"S", "C", "E"}), type.ends_with("_N_")};
    if (type == "$_XNOR_") {
      const Bit inner = bit_of("x");
      drive(inner, gate);
      gate = {Gate::invert, inner};
    }
    drive(pin({"Y", "Q"}), gate);
  }

  GateDesign& design_;
  std::map<int, Bit> bits_;         ///< Our Bit for each of Yosys's bit numbers.
  std::vector<int> numbers_{0, 1};  ///< Yosys's number for each Bit.
  std::set<Bit> undefined_;         ///< The bits that are driven, but with an unknown value.
};

}  // namespace

Port Net::as_port(bool is_input) const {
  Port port{name, is_input, is_signed, bits};
  const int last = static_cast<int>(bits.size()) - 1;
  for (int i = 0; i <= last; ++i) port.elements.push_back(fmt::format("{}[{}]", name, offset + (rises ? last - i : i)));
  return port;
}

void GateDesign::fail(const std::string& message) const {
  throw InputError(fmt::format("{}: {}: {}", file, top, message));
}

std::string GateDesign::name_of(Bit bit) const {
  const auto has = [&](const auto& net) { return !net.name.empty() && std::ranges::count(net.bits, bit) > 0; };
  if (const auto port = std::ranges::find_if(ports, has); port != ports.end()) return port->name;
  const auto found = std::ranges::find_if(nets, has);
  return found == nets.end() ? std::string(unnamed) : found->name;
}

GateDesign read_gates(const std::string& json, const std::string& file) {
  GateDesign design{.file = file};
  try {
    const Json root = Json::parse(json);
    for (const auto& [name, module] : root.at("modules").items()) {
      if (!module.at("attributes").contains("top")) continue;
      design.top = printable(name);
      GateReader(design).read(module);
      return design;
    }
  } catch (const Json::exception& error) {
    tool_failed(yosys, "wrote a netlist that is not understood", error.what());
  }
  throw InputError(file + ": there is no module here");
}

std::vector<Bit> cone_of(const GateDesign& design, const BitWord& outputs) {
  // This is a depth-first search with an explicit stack, `path`. A bit is `open` while its sources are being visited,
  // so an open source means a loop. A flip-flop ends the path, and its data input becomes a further root.
  enum State : char { unseen, open, done };
  std::vector<State> states(design.gates.size(), unseen);
  std::vector<Bit> order;
  BitWord roots = outputs;
  for (std::size_t next = 0; next < roots.size(); ++next) {
    for (std::vector<Bit> path{roots[next]}; !path.empty();) {
      const Bit bit = path.back();
      const Gate& gate = design.gates[bit];
      if (gate.kind == Gate::foreign) {
        design.fail(design.name_of(bit) +
                    " comes from a cell that is not plain logic, such as a black box or a tristate buffer");
      }
      const bool within_clock = gate.kind > Gate::input && gate.kind != Gate::flip_flop;
      if (states[bit] == unseen) {
        states[bit] = open;
        if (gate.kind == Gate::flip_flop) roots.push_back(gate.a);
        for (const Bit source : within_clock ? BitWord{gate.a, gate.b, gate.control} : BitWord()) {
          if (states[source] == open)
            design.fail("it has feedback without a register, through " + design.name_of(source));
          if (states[source] == unseen) path.push_back(source);
        }
        continue;
      }
      if (std::exchange(states[bit], done) == open) order.push_back(bit);
      path.pop_back();
    }
  }
  return order;
}

}  // namespace axmed::gates
