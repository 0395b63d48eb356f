/// Simulates a netlist of standard cells, one clock cycle at a time and with each cell's delay. It runs 64 independent
/// simulations, called lanes, at once, and counts the changes on every net for energy.hpp.
///
/// Within a clock cycle each net has a list of its changes, and the list of a cell's output follows from the lists of
/// its inputs. So the cells are evaluated in topological order, without an event queue. Delays are inertial: a pulse
/// that is shorter than a cell's delay does not pass the cell. The clock is ideal: everything between the clock port
/// and the flip-flops takes no time.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "gates/cell.hpp"

namespace axmed::gates {

class MappedCircuit {
 public:
  static constexpr int lanes = 64;

  struct Net {
    Lanes value = 0;
    double load = 0;           ///< The capacitance of the pins that the net drives, in pF.
    double slew = 0;           ///< The mean transition time, in ns.
    bool of_clock = false;     ///< Whether the net is part of the clock network.
    std::int64_t changes = 0;  ///< Summed over all lanes, and over the clock cycles that were counted.
    /// How many of those changes lasted to the end of their cycle, and so were not glitches.
    std::int64_t settled = 0;
  };
  struct Instance {
    const Cell* cell = nullptr;
    std::vector<int> nets;  ///< The net of each of the cell's variables: its pins, and then its state.
  };
  /// A memory that was not mapped to cells. It has one synchronous read port and one write port. All lanes must use the
  /// same addresses and enables.
  struct Memory {
    std::map<std::string, std::vector<int>, std::less<>> ports;  ///< The nets of each port of Yosys's $mem_v2 cell.
    std::map<std::uint64_t, std::vector<Lanes>> words;           ///< The contents, by address and then by bit.
    std::int64_t size = 0;                                       ///< In words.
    std::int64_t bits_read = 0;     ///< In one lane, in the clock cycles that were counted.
    std::int64_t bits_written = 0;  ///< Counted in the same way.
  };

  /// Reads a module of Yosys's JSON, whose clock port is named `clock`. Registers start with random values. Throws
  /// InputError for a cell that cannot be simulated.
  MappedCircuit(const nlohmann::json& module, const Cells& cells, const std::string& clock);

  /// Returns a port's nets, the least significant bit first. The list is empty if there is no such port.
  [[nodiscard]] const std::vector<int>& port(const std::string& name) { return ports_[name]; }
  /// Gives an input net a value, which takes effect just after the next rising clock edge.
  void set(int net, Lanes value) { inputs_.emplace_back(net, value); }
  /// Simulates one clock cycle, from a rising edge up to the next. If the cycle is not `counted`, the cells have no
  /// delay and no changes are counted.
  void clock(bool counted);

  [[nodiscard]] const std::vector<Net>& nets() const { return nets_; }
  [[nodiscard]] const std::vector<Instance>& instances() const { return instances_; }
  [[nodiscard]] const std::vector<Memory>& memories() const { return memories_; }
  [[nodiscard]] int counted_clocks() const { return counted_clocks_; }
  /// Estimates the shortest clock period in ns, by static timing analysis. The estimate is the latest arrival of an
  /// edge at any net, or at a register with its setup time added. Wires add no delay. A memory's output
  /// changes `access_ns` after the clock edge.
  [[nodiscard]] double longest_path(double access_ns) const;
  /// Returns the share of the time, from 0 to 1, for which `condition` held on the instance's variables. The share is
  /// sampled in some of the counted clock cycles.
  [[nodiscard]] double share_of(const Instance& instance, const Function& condition) const;

 private:
  /// One signal that the simulation computes: an output pin of an instance or, if `function` is null, a latch's state.
  struct Gate {
    int instance = 0;
    int variable = 0;  ///< The cell's variable that is computed.
    const Function* function = nullptr;
    std::vector<int> reads;  ///< The variables that `function` reads or, for a latch, that its trigger reads.
    int delay = 0;           ///< In ticks; see ticks_per_mean_delay in mapped.cpp.
  };
  struct Change {
    int time = 0;  ///< In ticks after the rising clock edge.
    Lanes value = 0;
  };
  /// A net's changes in the current clock cycle, as the range [first, end) of `changes_`. If the range is not empty,
  /// changes_[first - 1] holds the net's value before the first change.
  struct Wave {
    std::uint32_t first = 0;
    std::uint32_t end = 0;
  };

  /// Returns the net for a bit of the JSON, and adds a net for a bit that is new. Nets 0 and 1 are the constants.
  int net_of(const nlohmann::json& bit);
  void add_cell(const nlohmann::json& cell, const Cells& cells);
  /// Sorts the gates topologically into `clock_gates_` and `gates_`, and marks the nets of the clock network.
  void put_in_order(std::vector<Gate> gates);
  void set_delays();
  /// Evaluates a function on the current values of the instance's nets.
  [[nodiscard]] Lanes now(const Instance& instance, const Function& function) const;
  void change(int net, Lanes value);
  /// Sets the clock port high or low, and evaluates the clock network without delay.
  void run_clock_network(bool high);
  /// Does a memory's read and then its write, for one rising clock edge.
  void run_memory(Memory& memory);
  /// Computes the Wave of a gate's output from the Waves of its inputs, and counts the output's changes.
  void propagate(const Gate& gate);
  /// Records the value of every net for share_of(), if the current clock cycle is one of those that are sampled.
  void take_snapshot();

  std::vector<Net> nets_;
  std::map<int, int> net_of_bit_;
  std::map<std::string, std::vector<int>> ports_;
  int clock_ = 0;  ///< The net of the clock port.
  std::vector<Instance> instances_;
  std::vector<Memory> memories_;
  std::vector<Gate> clock_gates_;  ///< All gates of the clock network, in topological order.
  std::vector<Gate> gates_;        ///< The remaining gates, in topological order.
  /// The index of each flip-flop's instance, with the value that its trigger had while the clock was low.
  std::vector<std::pair<int, Lanes>> flip_flops_;
  std::vector<std::pair<int, Lanes>> inputs_;  ///< The nets and values to be set just after the next rising edge.
  std::vector<Wave> waves_;                    ///< Indexed by net.
  std::vector<Change> changes_;                ///< The changes of all nets in the current clock cycle.
  std::vector<Change> unfiltered_;  ///< For propagate(): the output's changes before short pulses are removed.
  std::vector<Lanes> variables_;    ///< For propagate(): the value of each of the cell's variables.
  std::vector<Wave> cursors_;       ///< For propagate(): the changes of each input that are still to come.
  bool counting_ = false;           ///< Whether the current clock cycle is counted.
  int counted_clocks_ = 0;
  std::vector<std::vector<Lanes>> snapshots_;  ///< Indexed by snapshot, and then by net.
};

}  // namespace axmed::gates
