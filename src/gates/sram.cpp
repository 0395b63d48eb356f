/// Reads SRAM macros. A macro is a cell with a `memory` group. Its buses name its ports, and the energy of an access is
/// the `internal_power` of its clock pin, under a condition on its control pins.
#include "gates/sram.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "axmed/error.hpp"
#include "axmed/words.hpp"
#include "gates/cell.hpp"
#include "support/source.hpp"

namespace axmed::gates {
namespace {

using liberty::attribute;
using liberty::Item;
using liberty::Items;

constexpr int most_address_bits = 30;
constexpr int most_width = 1 << 16;
/// The output is taken to drive a few gates.
constexpr double output_load_pf = 0.01;
/// A condition is tried with every value of its pins, so it may not have more pins than this.
constexpr std::size_t most_conditions = 16;

/// Whether a name contains any of the parts, in either case.
bool has_any(std::string_view name, std::initializer_list<std::string_view> parts) {
  const std::string lower = lower_case(std::string(name));
  return std::ranges::any_of(parts, [&](std::string_view part) { return lower.find(part) != std::string::npos; });
}

/// Returns the energy of a whole cycle of `clock`, in the costliest state in which the pins of `levels` are as given.
double cycle_energy(const Cell& cell, const Pin& clock, const std::map<int, bool>& levels) {
  std::map<std::string_view, double> by_supply;
  for (const Arc& arc : clock.power) {
    std::vector<int> free;
    for (int pin = 0; pin < std::ssize(cell.pins); ++pin) {
      if (arc.when.reads(pin) && !levels.contains(pin)) free.push_back(pin);
    }
    bool can_hold = !arc.when;
    for (unsigned values = 0; !can_hold && free.size() <= most_conditions && values >> free.size() == 0; ++values) {
      can_hold =
          (1 & arc.when([&](int pin) -> Lanes {
            return levels.contains(pin) ? levels.at(pin) : values >> (std::ranges::find(free, pin) - free.begin());
          })) != 0;
    }
    double& most = by_supply[arc.supply];
    if (can_hold) most = std::max(most, arc.figures[0].at(0, 0) + arc.figures[1].at(0, 0));
  }
  double sum = 0;
  for (const auto& [supply, energy] : by_supply) sum += energy;
  return sum;
}

/// Returns the energy of a write, or of a read, on the port with this clock. Liberty does not say which pin enables
/// writing, nor at which level, so both are inferred. If there is a read enable too, the active level is the one at
/// which the two together cost more. Otherwise it is low for names such as WEN and web0.
double access_energy(const Cell& cell, const Pin& clock, bool writes) {
  const auto pin_like = [&](std::initializer_list<std::string_view> parts) {
    for (int pin = 0; pin < std::ssize(cell.pins); ++pin) {
      const auto reads_it = [&](const Arc& arc) { return arc.when.reads(pin); };
      if (has_any(cell.pins[pin].name, parts) && std::ranges::any_of(clock.power, reads_it)) return pin;
    }
    return -1;
  };
  const int write = pin_like({"we"});
  const int read = pin_like({"ren", "reb"});
  const auto both = [&](bool level) { return cycle_energy(cell, clock, {{write, level}, {read, level}}); };
  const bool active = read >= 0 || write < 0 ? both(true) >= both(false)
                                             : !has_any(cell.pins[write].name, {"wen", "web", "nwe", "we_n"});
  return cycle_energy(cell, clock, {{write, writes == active}, {read, writes != active}});
}

/// Reads the macro in the group `cell`, whose `memory` group has the items `memory`.
Sram sram_in(const liberty::Reader& reader, const CellReader& cells, const Item& cell, const Items& memory) {
  const auto need = [&](bool found, std::string_view what) {
    if (!found) reader.fail(cell.whole, fmt::format("the macro {} lacks {}", printable(cell.value), what));
  };
  const auto count = [&](std::string_view name, int most) {
    const std::string_view text = attribute(memory, name);
    int value = 0;
    const char* const end = std::from_chars(text.data(), text.data() + text.size(), value).ptr;
    need(end == text.data() + text.size() && value >= 1 && value <= most,
         fmt::format("a whole {} from 1 to {}", name, most));
    return value;
  };
  const Items items = reader.items(cell.body);
  const Cell model = cells.read(items);
  if (!model.fault.empty()) throw InputError(model.fault);
  Sram sram{.name = std::string(cell.value),
            .words = std::int64_t{1} << count("address_width", most_address_bits),
            .width = count("word_width", most_width),
            .area = model.area};
  need(sram.area > 0 && sram.area < 1e30, "its area");
  for (const Arc& arc : model.leakage) sram.leakage_mw = std::max(sram.leakage_mw, arc.figures[0].at(0, 0));
  need(sram.leakage_mw > 0, "its leakage power");

  std::set<std::string_view> addresses;
  for (const Item& bus : items) {
    for (const Item& port : bus.kind == "bus" ? reader.items(bus.body) : Items()) {
      if (port.kind != "memory_read" && port.kind != "memory_write") continue;
      const Items about = reader.items(port.body);
      // A port for self-test shares the array's one real port.
      if (has_any(attribute(about, "address"), {"bist", "test"})) continue;
      addresses.insert(attribute(about, "address"));
      const auto clock = std::ranges::find(model.pins, attribute(about, "clocked_on"), &Pin::name);
      if (port.kind == "memory_write" && clock != model.pins.end())
        sram.write_pj = std::max(sram.write_pj, access_energy(model, *clock, true));
    }
  }
  need(!addresses.empty(), "the groups memory_read and memory_write, which name its ports");
  sram.two_ports = addresses.size() > 1;
  for (const Pin& pin : model.pins) {
    for (const Arc& arc : pin.timing) {
      if (!pin.is_output || arc.from < 0 || has_any(model.pins[arc.from].name, {"bist", "test"})) continue;
      for (const Lookup& delay : arc.figures) sram.access_ns = std::max(sram.access_ns, delay.at(output_load_pf, 0));
      sram.read_pj = std::max(sram.read_pj, access_energy(model, model.pins[arc.from], false));
    }
  }
  need(sram.access_ns > 0, "its access time, as the timing of its output");
  need(sram.read_pj > 0, "the energy of a read, as the internal_power of its clock pin");
  need(sram.write_pj > 0, "the energy of a write, as the internal_power of its clock pin");
  return sram;
}

void add_file(const std::filesystem::path& path, std::vector<Sram>& all) {
  const liberty::Reader reader(path);
  const std::size_t before = all.size();
  for (const Item& library : reader.items()) {
    const Items items = reader.items(library.body);
    const CellReader cells(reader, items);
    for (const Item& cell : items) {
      for (const Item& group : cell.kind == "cell" ? reader.items(cell.body) : Items()) {
        if (group.kind != "memory" || attribute(reader.items(group.body), "type") != "ram") continue;
        if (std::ranges::count(all, cell.value, &Sram::name) > 0)
          reader.fail(cell.whole, fmt::format("the macro {} was given already; give the files of one corner only",
                                              printable(cell.value)));
        all.push_back(sram_in(reader, cells, cell, reader.items(group.body)));
      }
    }
  }
  if (all.size() == before)
    throw InputError(printable(path.string()) + ": this is no SRAM, as no cell has a memory group of the type ram");
}

}  // namespace

std::vector<Sram> read_srams(const std::vector<std::filesystem::path>& paths) {
  std::vector<Sram> all;
  for (const std::filesystem::path& path : paths) {
    std::set<std::filesystem::path> files;
    std::error_code error;
    if (!std::filesystem::is_directory(path, error)) files.insert(path);
    for (const auto& entry : std::filesystem::directory_iterator(path, error)) {
      const std::string name = lower_case(entry.path().filename().string());
      if (!name.starts_with('.') && (name.ends_with(".lib") || name.ends_with(".lib.gz"))) files.insert(entry.path());
    }
    if (files.empty())
      throw InputError(printable(path.string()) + ": this folder has no file that ends in .lib or .lib.gz");
    for (const std::filesystem::path& file : files) add_file(file, all);
  }
  return all;
}

}  // namespace axmed::gates
