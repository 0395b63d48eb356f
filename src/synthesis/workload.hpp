/// The user's data, played through a mapped circuit. Every result is checked against the network's own, so a
/// measurement also tests the netlist.
#pragma once

#include "axmed/synthesis.hpp"
#include "circuits/spec.hpp"
#include "gates/mapped.hpp"

namespace axmed {

class Workload {
 public:
  /// For any circuit with the window and the interface of this one.
  Workload(const Target& target, const Network& net, const CircuitSpec& spec);

  /// Returns the results in each lane that were counted. Throws SystemError for a wrong one.
  [[nodiscard]] int play(gates::MappedCircuit& circuit, const Network& net, const SelectionSpec& own,
                         int latency) const;

 private:
  /// A value's top bits, which order as it does. Any below them are 0.
  using Key = std::uint64_t;
  struct Result {
    Key key;
    bool refilled;  ///< Whether the bits that the circuit drops are 100...
  };

  void take_samples(const Target& target);
  [[nodiscard]] Key key_of(double value, double least, double most) const;
  [[nodiscard]] Key at(int lane, int x, int y) const;
  void apply(gates::MappedCircuit& circuit, const char* port, int word, const auto& key_in_lane) const;
  void expect(gates::MappedCircuit& circuit, const SelectionSpec& own, const char* port, int word,
              const auto& result_in_lane) const;
  [[nodiscard]] Result result_for(const Network& net, const SelectionSpec& own, const std::vector<Key>& inputs,
                                  Key centre) const;
  [[nodiscard]] gates::Lanes bit_of(std::span<const Key> keys, int bit) const;
  int play_datapath(gates::MappedCircuit& circuit, const Network& net, const SelectionSpec& own, int latency) const;
  int play_core(gates::MappedCircuit& circuit, const Network& net, const SelectionSpec& own,
                const VideoSpec& video) const;
  void clock(gates::MappedCircuit& circuit, bool counted) const;

  CircuitSpec spec_;
  const std::atomic<bool>* interrupt_;
  int key_bits_;
  Footprint footprint_;
  Window window_;
  int rows_;
  std::vector<Key> keys_;  ///< A patch for each lane, row by row.
};

/// What a target's energy is measured on, in words.
[[nodiscard]] std::string data_of(const Target& target);

}  // namespace axmed
