/// A netlist of standard cells, run clock by clock with each cell's delay, in 64 lanes at once.
///
/// Within a clock each net has a list of its changes, and a cell's list follows from those of its inputs. So cells are
/// taken in order, without a queue of events. Delays are inertial: a pulse that is shorter than a cell's delay does not
/// pass it. The clock is ideal: all that lies between its port and the flip-flops takes no time.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "gates/cell.hpp"

namespace axmed::gates {

class MappedCircuit {
 public:
  static constexpr int lanes = 64;

  struct Net {
    Lanes value = 0;
    double load = 0;
    double slew = 0;
    bool of_clock = false;
    /// Over all lanes, in the clocks that were counted. A settled change is one that lasts to the end of its clock.
    std::int64_t changes = 0;
    std::int64_t settled = 0;
  };
  struct Instance {
    const Cell* cell = nullptr;
    std::vector<int> nets;  ///< For each variable.
  };
  /// It is no cell, and its reads are synchronous. All lanes have the same addresses.
  struct Memory {
    std::map<std::string, std::vector<int>, std::less<>> ports;
    std::map<std::uint64_t, std::vector<Lanes>> words;
    std::int64_t size = 0;       ///< In words.
    std::int64_t bits_read = 0;  ///< In one lane.
    std::int64_t bits_written = 0;
  };

  /// From a module of Yosys's JSON. Registers start at random. Throws InputError for a cell that cannot be simulated.
  MappedCircuit(const nlohmann::json& module, const Cells& cells, const std::string& clock);

  /// Its nets, the lowest bit first; none if there is no such port.
  [[nodiscard]] const std::vector<int>& port(const std::string& name) { return ports_[name]; }
  /// An input takes this value just after the next rising edge.
  void set(int net, Lanes value) { inputs_.emplace_back(net, value); }
  /// A rising edge, and all that follows up to the next. Unless it is counted, it takes no time.
  void clock(bool counted);

  [[nodiscard]] const std::vector<Net>& nets() const { return nets_; }
  [[nodiscard]] const std::vector<Instance>& instances() const { return instances_; }
  [[nodiscard]] const std::vector<Memory>& memories() const { return memories_; }
  [[nodiscard]] int counted_clocks() const { return counted_clocks_; }
  /// An estimate of the shortest clock period, in ns: the latest arrival of an edge at any net, or at a register with
  /// its setup time. Wires count nothing.
  [[nodiscard]] double longest_path() const;
  /// For what share of the time a condition held, as seen in some of the counted clocks.
  [[nodiscard]] double share_of(const Instance& instance, const Function& condition) const;

 private:
  /// An output of an instance, or with no function the state of a latch.
  struct Gate {
    int instance = 0;
    int variable = 0;
    const Function* function = nullptr;
    std::vector<int> reads;  ///< Variables.
    int delay = 0;           ///< In ticks.
  };
  struct Change {
    int time = 0;
    Lanes value = 0;
  };
  /// A net's changes in this clock, after its value before them.
  struct Wave {
    std::uint32_t first = 0;
    std::uint32_t end = 0;
  };

  int net_of(const nlohmann::json& bit);
  void add_cell(const nlohmann::json& cell, const Cells& cells);
  void put_in_order(std::vector<Gate> gates);
  void set_delays();
  [[nodiscard]] Lanes now(const Instance& instance, const Function& function) const;
  void change(int net, Lanes value);
  void run_clock_network(bool high);
  void run_memory(Memory& memory);
  void propagate(const Gate& gate);
  void take_snapshot();

  std::vector<Net> nets_;
  std::map<int, int> net_of_bit_;
  std::map<std::string, std::vector<int>> ports_;
  int clock_ = 0;
  std::vector<Instance> instances_;
  std::vector<Memory> memories_;
  std::vector<Gate> clock_gates_;  ///< These two are in order.
  std::vector<Gate> gates_;
  std::vector<std::pair<int, Lanes>> flip_flops_;  ///< Each instance, with its trigger while the clock is low.
  std::vector<std::pair<int, Lanes>> inputs_;
  std::vector<Wave> waves_;
  std::vector<Change> changes_;
  std::vector<Change> unfiltered_;
  std::vector<Lanes> variables_;
  std::vector<Wave> cursors_;
  bool counting_ = false;
  int counted_clocks_ = 0;
  std::vector<std::vector<Lanes>> snapshots_;
};

}  // namespace axmed::gates
