/// Builds a MappedCircuit from Yosys's JSON, and implements its simulation and its static timing analysis.
#include "gates/mapped.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>
#include <span>

#include "axmed/words.hpp"
#include "support/ensure.hpp"
#include "support/random.hpp"

namespace axmed::gates {
namespace {

constexpr Lanes all_lanes = ~Lanes{0};
/// Simulated time is counted in whole ticks, and the mean delay of a gate is this many ticks. Finer ticks keep more
/// changes apart, which takes longer to simulate, and changes the count of glitches by less than 1%.
constexpr double ticks_per_mean_delay = 16;
/// share_of() samples the first `snapshots_running` of every `snapshots_period` counted clock cycles. The sampled
/// cycles are consecutive so that a periodic signal is seen in each of its phases.
constexpr int snapshots_running = 8;
constexpr int snapshots_period = 64;

}  // namespace

MappedCircuit::MappedCircuit(const nlohmann::json& module, const Cells& cells, const std::string& clock)
    : nets_{{0}, {all_lanes}} {
  for (const auto& [name, port] : module.at("ports").items()) {
    for (const auto& bit : port.at("bits")) ports_[name].push_back(net_of(bit));
  }
  clock_ = ports_.at(clock).at(0);
  nets_[clock_].of_clock = true;
  for (const auto& cell : module.at("cells")) add_cell(cell, cells);
  Random random(1);
  std::vector<Gate> gates;
  for (int i = 0; i < std::ssize(instances_); ++i) {
    const Cell& cell = *instances_[i].cell;
    const int state = static_cast<int>(cell.pins.size());
    nets_[instances_[i].nets[state]].value = random.coin() ? all_lanes : 0;
    variables_.resize(std::max<std::size_t>(variables_.size(), state + 1));
    if (cell.kind == Cell::flip_flop) flip_flops_.emplace_back(i, all_lanes);
    for (int variable = 0; variable <= state; ++variable) {
      if (variable < state ? !cell.pins[variable].is_output : cell.kind != Cell::latch) continue;
      Gate& gate = gates.emplace_back(Gate{i, variable, variable < state ? &cell.pins[variable].function : nullptr});
      for (int read = 0; read <= state; ++read) {
        if ((gate.function != nullptr ? *gate.function : cell.trigger).reads(read)) gate.reads.push_back(read);
      }
    }
  }
  put_in_order(std::move(gates));
  set_delays();
  this->clock(false);
}

int MappedCircuit::net_of(const nlohmann::json& bit) {
  if (bit.is_string()) return bit == "1" ? 1 : 0;
  const auto [found, fresh] = net_of_bit_.emplace(bit.get<int>(), nets_.size());
  if (fresh) nets_.emplace_back();
  return found->second;
}

void MappedCircuit::add_cell(const nlohmann::json& cell, const Cells& cells) {
  const std::string type = cell.at("type");
  const nlohmann::json& connections = cell.at("connections");
  if (type == "$scopeinfo") return;
  if (type == "$mem_v2") {
    Memory& memory = memories_.emplace_back();
    for (const auto& [name, bits] : connections.items()) {
      for (const auto& bit : bits) memory.ports[name].push_back(net_of(bit));
    }
    ensure(memory.ports["RD_EN"].size() == 1 && memory.ports["WR_CLK"].size() == 1,
           "a memory has one port of each kind");
    memory.size = std::stoll(cell.at("parameters").at("SIZE").get<std::string>(), nullptr, 2);
    return;
  }
  Instance& instance = instances_.emplace_back(Instance{&cells.at(type)});
  const Cell& model = *instance.cell;
  const bool complete = (model.kind == Cell::logic || (model.next && model.trigger)) &&
                        std::ranges::all_of(model.pins, [](const Pin& pin) { return !pin.is_output || pin.function; });
  if (!model.fault.empty() || !complete) {
    throw InputError(fmt::format("the cell {} cannot be simulated, so leave it out with `dont_use`: {}",
                                 printable(type), model.fault.empty() ? "it has no function" : model.fault));
  }
  // An unconnected pin gets a new net, and so does the cell's state. Negative numbers cannot clash with Yosys's bits.
  const auto spare = [&] { return net_of(-static_cast<int>(nets_.size())); };
  for (const Pin& pin : model.pins) {
    const auto found = connections.find(pin.name);
    instance.nets.push_back(found != connections.end() && !found->empty() ? net_of(found->at(0)) : spare());
    if (!pin.is_output) nets_[instance.nets.back()].load += pin.capacitance;
  }
  instance.nets.push_back(spare());
}

void MappedCircuit::put_in_order(std::vector<Gate> gates) {
  // This is Kahn's algorithm: waits[i] counts the inputs of gate i whose drivers have not been placed yet. A gate
  // belongs to the clock network if it reads a net that does.
  std::vector<char> driven(nets_.size());
  for (const Gate& gate : gates) driven[instances_[gate.instance].nets[gate.variable]] = 1;
  std::vector<std::vector<std::size_t>> readers(nets_.size());
  std::vector<int> waits(gates.size());
  std::vector<std::size_t> ready;
  for (std::size_t i = 0; i < gates.size(); ++i) {
    for (const int read : gates[i].reads) {
      const int net = instances_[gates[i].instance].nets[read];
      readers[net].push_back(i);
      waits[i] += driven[net];
    }
    if (waits[i] == 0) ready.push_back(i);
  }
  for (std::size_t next = 0; next < ready.size(); ++next) {
    Gate& gate = gates[ready[next]];
    const std::vector<int>& nets = instances_[gate.instance].nets;
    const bool of_clock = nets_[nets[gate.variable]].of_clock =
        std::ranges::any_of(gate.reads, [&](int read) { return nets_[nets[read]].of_clock; });
    ensure(of_clock || gate.function != nullptr, "each latch is part of the clock's network");
    for (const std::size_t reader : readers[nets[gate.variable]]) {
      if (--waits[reader] == 0) ready.push_back(reader);
    }
    (of_clock ? clock_gates_ : gates_).push_back(std::move(gate));
  }
  ensure(ready.size() == gates.size(), "a netlist has no loop of logic");
}

/// Gives each gate one delay and one output slew. Both are means over the gate's inputs and over both edges, at the
/// load on its output. The gates are in topological order, so the slews of a gate's inputs are already known.
void MappedCircuit::set_delays() {
  std::vector<double> delays;
  double mean = 0;
  for (const Gate& gate : gates_) {
    const Instance& instance = instances_[gate.instance];
    Net& net = nets_[instance.nets[gate.variable]];
    const auto mean_of = [&](std::vector<Lookup> Arc::*tables) {
      double sum = 0;
      double count = 0;
      for (const Arc& arc : instance.cell->pins[gate.variable].timing) {
        if (arc.from < 0 || instance.nets[arc.from] < 2) continue;  // A pin that is tied never causes a change.
        for (const Lookup& table : arc.*tables) sum += table.at(net.load, nets_[instance.nets[arc.from]].slew);
        count += static_cast<double>((arc.*tables).size());
      }
      return std::max(sum, 0.0) / std::max(count, 1.0);
    };
    net.slew = mean_of(&Arc::slews);
    mean += delays.emplace_back(mean_of(&Arc::figures)) / static_cast<double>(gates_.size());
  }
  for (std::size_t i = 0; i < gates_.size(); ++i) {
    gates_[i].delay =
        mean > 0 ? static_cast<int>(std::clamp(std::round(ticks_per_mean_delay * delays[i] / mean), 1.0, 1e3)) : 1;
  }
}

double MappedCircuit::longest_path(double access_ns) const {
  struct Edge {
    double arrival = 0;  ///< The latest arrival, in ns after the clock edge.
    double slew = 0;     ///< The longest transition time, in ns.
  };
  std::vector<std::array<Edge, 2>> edges(nets_.size());  // By net: its rise, and then its fall.
  double longest = access_ns;
  for (const Memory& memory : memories_) {
    for (const int net : memory.ports.at("RD_DATA")) edges[net].fill({access_ns});
  }
  for (const Gate& gate : gates_) {
    const Instance& instance = instances_[gate.instance];
    const int net = instance.nets[gate.variable];
    for (const Arc& arc : instance.cell->pins[gate.variable].timing) {
      // A register's output follows only its clock, and not a set or a reset. The clock is ideal, and arrives at 0.
      const int from = arc.from < 0 ? 0 : instance.nets[arc.from];
      if (from < 2 || (instance.cell->kind != Cell::logic && !nets_[from].of_clock)) continue;
      for (const bool cause_falls : {false, true}) {
        const Edge cause = edges[from][cause_falls];
        const auto lengthen = [&](const Lookup& table, double Edge::*figure, double start) {
          double& own = edges[net][table.is_fall].*figure;
          if (table.is_fall == cause_falls ? arc.follows : arc.inverts)
            own = std::max(own, start + table.at(nets_[net].load, cause.slew));
        };
        for (const Lookup& table : arc.figures) lengthen(table, &Edge::arrival, cause.arrival);
        for (const Lookup& table : arc.slews) lengthen(table, &Edge::slew, 0);
      }
    }
    longest = std::max({longest, edges[net][0].arrival, edges[net][1].arrival});
  }
  for (const Instance& instance : instances_) {
    for (std::size_t i = 0; i < instance.cell->pins.size(); ++i) {
      const Pin& pin = instance.cell->pins[i];
      for (const Arc& setup : pin.is_output ? std::span<const Arc>() : pin.timing) {
        for (const Lookup& table : setup.figures) {
          const Edge data = edges[instance.nets[i]][table.is_fall];
          longest = std::max(longest, data.arrival + table.at(0, data.slew));
        }
      }
    }
  }
  return longest;
}

Lanes MappedCircuit::now(const Instance& instance, const Function& function) const {
  return function([&](int variable) { return nets_[instance.nets[variable]].value; });
}

/// Sets a net without delay. In a counted clock cycle, the change is counted and is recorded at time 0.
void MappedCircuit::change(int net, Lanes value) {
  Net& own = nets_[net];
  const Lanes before = std::exchange(own.value, value);
  if (!counting_ || before == value) return;
  own.settled = own.changes += std::popcount(before ^ value);
  changes_.insert(changes_.end(), {{0, before}, {0, value}});
  waves_[net] = {static_cast<std::uint32_t>(changes_.size() - 1), static_cast<std::uint32_t>(changes_.size())};
}

void MappedCircuit::run_clock_network(bool high) {
  change(clock_, high ? all_lanes : 0);
  for (const Gate& gate : clock_gates_) {
    const Instance& instance = instances_[gate.instance];
    const int net = instance.nets[gate.variable];
    const Lanes open = gate.function != nullptr ? all_lanes : now(instance, instance.cell->trigger);
    change(net, (open & now(instance, gate.function != nullptr ? *gate.function : instance.cell->next)) |
                    (~open & nets_[net].value));
  }
}

void MappedCircuit::run_memory(Memory& memory) {
  const auto word = [&](const char* port) -> std::vector<Lanes>& {
    std::uint64_t address = 0;
    for (int i = 0; const int net : memory.ports[port]) address |= (nets_[net].value & 1) << i++;
    return memory.words.try_emplace(address, memory.ports["RD_DATA"].size()).first->second;
  };
  if (nets_[memory.ports["RD_EN"][0]].value != 0) {
    for (int i = 0; const Lanes value : word("RD_ADDR")) set(memory.ports["RD_DATA"][i++], value);
    memory.bits_read += counting_ ? std::ssize(memory.ports["RD_DATA"]) : 0;
  }
  const std::vector<int>& enables = memory.ports["WR_EN"];
  const std::vector<int>& data = memory.ports["WR_DATA"];
  std::vector<Lanes>& written = word("WR_ADDR");
  for (std::size_t i = 0; i < data.size(); ++i) {
    if (nets_[enables[i]].value == 0) continue;
    written[i] = nets_[data[i]].value;
    memory.bits_written += counting_ ? 1 : 0;
  }
}

void MappedCircuit::propagate(const Gate& gate) {
  const std::vector<int>& nets = instances_[gate.instance].nets;
  Net& own = nets_[nets[gate.variable]];
  // First merge the inputs' changes in the order of time, and evaluate the function at each time. This gives
  // `unfiltered_`, the changes that the output would have if the gate had no delay.
  constexpr int never = std::numeric_limits<int>::max();
  int time = never;
  cursors_.clear();
  for (const int read : gate.reads) {
    const Wave wave = cursors_.emplace_back(waves_[nets[read]]);
    variables_[read] = wave.first < wave.end ? changes_[wave.first - 1].value : nets_[nets[read]].value;
    if (wave.first < wave.end) time = std::min(time, changes_[wave.first].time);
  }
  unfiltered_.clear();
  for (Lanes last = own.value; time != never;) {
    int next = never;
    for (std::size_t i = 0; i < cursors_.size(); ++i) {
      Wave& rest = cursors_[i];
      if (rest.first < rest.end && changes_[rest.first].time == time)
        variables_[gate.reads[i]] = changes_[rest.first++].value;
      if (rest.first < rest.end) next = std::min(next, changes_[rest.first].time);
    }
    const Lanes value = (*gate.function)([&](int variable) { return variables_[variable]; });
    if (std::exchange(last, value) != value) unfiltered_.push_back({time, value});
    time = next;
  }
  if (unfiltered_.empty()) return;

  // Then apply the inertial delay. A change reaches the output `gate.delay` ticks later, but only in the lanes
  // (`moves`) in which the function keeps its new value for that long.
  const Lanes before = own.value;
  changes_.push_back({0, before});
  const auto first = static_cast<std::uint32_t>(changes_.size());
  for (auto step = unfiltered_.begin(); step != unfiltered_.end(); ++step) {
    Lanes moves = step->value ^ own.value;
    for (auto later = step + 1; later != unfiltered_.end() && later->time < step->time + gate.delay; ++later)
      moves &= ~(later->value ^ step->value);
    if (moves == 0) continue;
    changes_.push_back({step->time + gate.delay, own.value ^= moves});
    own.changes += std::popcount(moves);
  }
  own.settled += std::popcount(before ^ own.value);
  waves_[nets[gate.variable]] = {first, static_cast<std::uint32_t>(changes_.size())};
}

void MappedCircuit::take_snapshot() {
  if (!counting_ || counted_clocks_ % snapshots_period >= snapshots_running) return;
  std::ranges::transform(nets_, std::back_inserter(snapshots_.emplace_back()), &Net::value);
}

void MappedCircuit::clock(bool counted) {
  counting_ = counted;
  changes_.clear();
  if (counted) waves_.assign(nets_.size(), {});
  run_clock_network(true);
  for (Memory& memory : memories_) run_memory(memory);
  for (const auto& [index, before] : flip_flops_) {
    const Instance& instance = instances_[index];
    const Lanes edge = now(instance, instance.cell->trigger) & ~before;
    if (edge != 0)
      set(instance.nets.back(),
          (edge & now(instance, instance.cell->next)) | (~edge & nets_[instance.nets.back()].value));
  }
  for (const auto& [net, value] : inputs_) change(net, value);
  inputs_.clear();
  for (const Gate& gate : gates_) {
    const Instance& instance = instances_[gate.instance];
    counted ? propagate(gate) : change(instance.nets[gate.variable], now(instance, *gate.function));
  }
  take_snapshot();
  run_clock_network(false);
  for (auto& [index, before] : flip_flops_) before = now(instances_[index], instances_[index].cell->trigger);
  take_snapshot();
  counted_clocks_ += counted ? 1 : 0;
}

double MappedCircuit::share_of(const Instance& instance, const Function& condition) const {
  double held = 0;
  for (const std::vector<Lanes>& values : snapshots_)
    held += std::popcount(condition([&](int variable) { return values[instance.nets[variable]]; }));
  return held / static_cast<double>(lanes * std::max<std::size_t>(snapshots_.size(), 1));
}

}  // namespace axmed::gates
