/// Turns the groups and attributes of a Liberty file into Cells, and interpolates in their lookup tables.
#include "gates/cell.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

#include "support/source.hpp"

namespace axmed::gates {
namespace {

using liberty::attribute;
using liberty::Item;
using liberty::Items;

/// Interpolates along `axis` and, by recursion, along all later axes. `first` is the row-major index of the points that
/// have been chosen on the earlier axes.
double interpolate(const Lookup& table, std::size_t axis, std::size_t first, double load, double slew) {
  if (axis == table.axes.size()) return table.values[first];
  const auto& [kind, points] = table.axes[axis];
  const auto at = [&](std::size_t i) {
    return interpolate(table, axis + 1, first * table.axes[axis].points.size() + i, load, slew);
  };
  if (points.size() == 1 || kind == Lookup::Axis::other) return at(0);
  const double x = kind == Lookup::Axis::load ? load : std::max(slew, points[0]);
  const std::size_t high = std::upper_bound(points.begin() + 1, points.end() - 1, x) - points.begin();
  return std::lerp(at(high - 1), at(high), (x - points[high - 1]) / (points[high] - points[high - 1]));
}

/// Returns the key by which a clock gate's pins are sorted: 0 for the clock, 1 for the enable, 2 for the output, 3 for
/// the test enable, and 4 for any other pin.
std::ptrdiff_t gate_role(const Items& pin) {
  constexpr std::array roles{"clock_gate_clock_pin", "clock_gate_enable_pin", "clock_gate_out_pin",
                             "clock_gate_test_pin"};
  return std::ranges::find_if(roles, [&](const char* role) { return attribute(pin, role) == "true"; }) - roles.begin();
}

}  // namespace

double Lookup::at(double load, double slew) const { return interpolate(*this, 0, 0, load, slew); }

CellReader::CellReader(const liberty::Reader& reader, const Items& library) : reader_(reader), library_(library) {
  // Returns a unit in seconds, farads, volts or watts. The file gives a number and an SI prefix, as in 10ps or (1,ff).
  const auto unit = [&](std::string_view name, double otherwise) {
    const std::string text = lower_case(std::string(attribute(library, name)));
    double amount = 0;
    const char* const end = std::from_chars(text.data(), text.data() + text.size(), amount).ptr;
    const std::size_t letter = text.find_first_not_of(" ,\"", end - text.data());
    if (letter == std::string::npos || !(amount > 0)) return otherwise;
    const std::size_t prefix =
        letter + 1 < text.size() ? std::string_view("munpf").find(text[letter]) : std::string::npos;
    return amount * std::pow(1e-3, static_cast<double>(prefix + 1));
  };
  ns_ = 1e9 * unit("time_unit", 1e-9);
  pf_ = 1e12 * unit("capacitive_load_unit", 1e-12);
  volt_ = unit("voltage_unit", 1);
  mw_ = 1e3 * unit("leakage_power_unit", 0);
  voltage_ = attribute(library, "nom_voltage");
  for (const Item& item : library) {
    if (item.kind.ends_with("_template")) templates_[{item.kind == "power_lut_template", item.value}] = item.body;
    if (item.kind != "operating_conditions" || item.value != attribute(library, "default_operating_conditions"))
      continue;
    if (const std::string_view own = attribute(reader.items(item.body), "voltage"); !own.empty()) voltage_ = own;
  }
}

std::vector<double> CellReader::numbers(std::string_view text, double unit) const {
  std::vector<double> all;
  for (constexpr std::string_view between = " \t\n\\\",+"; text.find_first_not_of(between) != std::string_view::npos;) {
    text.remove_prefix(text.find_first_not_of(between));
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || !(std::abs(value) < 1e30)) reader_.fail(text, "expected a number");
    all.push_back(value * unit);
    text.remove_prefix(end - text.data());
  }
  return all;
}

double CellReader::number(std::string_view text, std::string_view otherwise) const {
  const std::vector<double> all = numbers(text.empty() ? otherwise : text);
  return all.empty() ? 0 : all[0];
}

double CellReader::capacitance(const Items& pin) const {
  const std::string_view rise = attribute(pin, "rise_capacitance");
  const std::string_view fall = attribute(pin, "fall_capacitance");
  const std::string_view both = attribute(pin, "capacitance");
  if (both.empty() && !(rise.empty() && fall.empty())) return pf_ * (number(rise, fall) + number(fall, rise)) / 2;
  return pf_ * number(both, attribute(library_, "default_input_pin_cap"));
}

Lookup CellReader::lookup(const Item& table, bool is_energy) const {
  const Items own = reader_.items(table.body);
  const auto found = templates_.find({is_energy, table.value});
  const Items shape = found != templates_.end() ? reader_.items(found->second) : Items();
  Lookup result{.values = numbers(attribute(own, "values"), is_energy ? pf_ * volt_ * volt_ : ns_),
                .is_fall = table.kind.find("fall") != std::string_view::npos};
  std::size_t size = 1;
  for (int i = 1; i <= 3; ++i) {
    const std::string_view variable = attribute(shape, fmt::format("variable_{}", i));
    if (variable.empty()) break;
    const auto kind = variable.starts_with("input_") || variable == "constrained_pin_transition" ? Lookup::Axis::slew
                      : variable == "total_output_net_capacitance"                               ? Lookup::Axis::load
                                                                                                 : Lookup::Axis::other;
    const std::string index = fmt::format("index_{}", i);
    const std::vector<double> points =
        numbers(attribute(attribute(own, index).empty() ? shape : own, index), kind == Lookup::Axis::slew ? ns_ : pf_);
    if (std::ranges::adjacent_find(points, std::greater_equal()) != points.end())
      reader_.fail(table.whole, "an index of this table does not rise");
    size *= points.size();
    result.axes.push_back({kind, points});
  }
  if (size == 0 || size != result.values.size())
    reader_.fail(table.whole, fmt::format("this table has {} values, and its template and indices ask for {}",
                                          result.values.size(), size));
  return result;
}

Function CellReader::function(std::string_view text, const std::vector<std::string>& names) const try {
  return text.empty() ? Function() : Function(text, names);
} catch (const InputError& error) {
  reader_.fail(text, error.what());
}

void CellReader::add_arcs(const Item& group, const std::vector<std::string>& names, std::vector<Arc>& arcs) const {
  const Items items = reader_.items(group.body);
  Arc arc{.supply = std::string(attribute(items, "related_pg_pin")),
          .when = function(attribute(items, "when"), names),
          .follows = attribute(items, "timing_sense") != "negative_unate",
          .inverts = attribute(items, "timing_sense") != "positive_unate"};
  if (group.kind == "internal_power") arc.figures.assign(2, {.values = {0}});  // An edge without a table costs nothing.
  for (const Item& table : items) {
    if (table.kind == "cell_rise" || table.kind == "cell_fall") arc.figures.push_back(lookup(table, false));
    if (table.kind == "rise_transition" || table.kind == "fall_transition") arc.slews.push_back(lookup(table, false));
    if (table.kind.ends_with("_constraint")) arc.figures.push_back(lookup(table, false));
    if (table.kind == "value") arc.figures.push_back({.values = {mw_ * number(table.value)}});
    if (group.kind != "internal_power") continue;
    if (table.kind == "rise_power" || table.kind == "power") arc.figures[0] = lookup(table, true);
    if (table.kind == "fall_power" || table.kind == "power") arc.figures[1] = lookup(table, true);
  }
  if (arc.figures.empty()) return;
  std::istringstream related{std::string(attribute(items, "related_pin"))};
  std::string name;
  related >> name;
  do {
    const auto found = std::find(names.begin(), names.end() - 2, name);
    arcs.emplace_back(arc).from = found != names.end() - 2 ? static_cast<int>(found - names.begin()) : -1;
  } while (related >> name);
}

void CellReader::fill(Cell& cell, const Items& items) const {
  std::vector<std::pair<std::string_view, Items>> pins;
  Items memory;
  std::string state;
  for (const Item& item : items) {
    if (item.kind == "pin" || item.kind == "bus") pins.emplace_back(item.value, reader_.items(item.body));
    // A bus counts as one pin, with the tables of all its bits.
    for (const Item& bits : item.kind == "bus" ? reader_.items(item.body) : Items()) {
      if (bits.kind == "pin") std::ranges::copy(reader_.items(bits.body), std::back_inserter(pins.back().second));
    }
    if (item.kind.starts_with("is_") || item.kind == "pad_cell") cell.is_plain = false;  // Such as is_level_shifter.
    if (item.kind != "ff" && item.kind != "latch") continue;
    cell.kind = item.kind == "ff" ? Cell::flip_flop : Cell::latch;
    memory = reader_.items(item.body);
    state = item.value;
  }
  cell.is_clock_gate = attribute(items, "clock_gating_integrated_cell").starts_with("latch_posedge");
  std::ranges::stable_sort(pins, {}, [](const auto& pin) { return gate_role(pin.second); });
  std::vector<std::string> names;
  for (const auto& [name, pin] : pins) {
    const std::string_view direction = attribute(pin, "direction");
    if (direction == "internal") continue;
    names.emplace_back(name);
    cell.pins.push_back({names.back(), direction == "output", capacitance(pin)});
    cell.is_plain = cell.is_plain && attribute(pin, "three_state").empty();
  }
  std::erase_if(pins, [](const auto& pin) { return attribute(pin.second, "direction") == "internal"; });
  // An `ff` or `latch` group names the state and its inverse, as in ff (IQ, IQN).
  std::erase_if(state, [](char c) { return c == '"' || c == ' '; });
  names.insert(names.end(), {state.substr(0, state.find(',')), state.substr(state.find(',') + 1)});

  if (cell.is_clock_gate) {
    // Libraries describe a clock gate in several ways, so the description is not used. The gate is always modelled as a
    // latch that takes the enable while the clock is low, and an AND of that latch and the clock.
    if (pins.size() < 3 || gate_role(pins[2].second) != 2)
      throw InputError("its pins are not marked as a clock gate's");
    if (std::ranges::count(cell.pins, true, &Pin::is_output) > 1)
      throw InputError("it is a clock gate with a further output, such as one for observing it in a test");
    cell.has_test_pin = pins.size() > 3 && gate_role(pins[3].second) == 3;
    std::vector<std::string> roles{"clock", "enable"};
    roles.resize(pins.size());
    roles.insert(roles.end(), {"state", ""});
    std::tie(cell.kind, cell.next, cell.trigger, cell.pins[2].function) =
        std::tuple{Cell::latch, Function("enable", roles), Function("!clock", roles), Function("clock state", roles)};
  } else {
    cell.next = function(attribute(memory, cell.kind == Cell::latch ? "data_in" : "next_state"), names);
    cell.trigger = function(attribute(memory, cell.kind == Cell::latch ? "enable" : "clocked_on"), names);
    cell.is_plain = cell.is_plain && attribute(memory, "clear").empty() && attribute(memory, "preset").empty();
    for (std::size_t i = 0; i < pins.size(); ++i)
      cell.pins[i].function = function(attribute(pins[i].second, "function"), names);
  }
  for (std::size_t i = 0; i < pins.size(); ++i) {
    for (const Item& group : pins[i].second) {
      if (group.kind == "timing" &&
          (cell.pins[i].is_output || attribute(reader_.items(group.body), "timing_type").starts_with("setup_")))
        add_arcs(group, names, cell.pins[i].timing);
      if (group.kind == "internal_power") add_arcs(group, names, cell.pins[i].power);
    }
  }
  for (const Item& group : items) {
    if (group.kind == "leakage_power") add_arcs(group, names, cell.leakage);
  }
  // The cell's mean leakage covers the states for which no `leakage_power` group applies.
  const std::string_view mean = attribute(items, "cell_leakage_power");
  const bool has_default = std::ranges::any_of(cell.leakage, [](const Arc& arc) { return !arc.when; });
  if (cell.leakage.empty() || (!mean.empty() && !has_default)) {
    cell.leakage.push_back(
        {.supply = cell.leakage.empty() ? "" : cell.leakage[0].supply,
         .figures = {{.values = {mw_ * number(mean, attribute(library_, "default_cell_leakage_power"))}}}});
  }
  cell.volts = volt_ * number(voltage_);
}

Cell CellReader::read(const Items& items) const {
  Cell cell;
  const std::string_view size = attribute(items, "area");
  std::from_chars(size.data(), size.data() + size.size(), cell.area);
  try {
    fill(cell, items);
  } catch (const InputError& error) {
    cell.fault = error.what();
  }
  return cell;
}

}  // namespace axmed::gates
