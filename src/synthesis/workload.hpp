/// Plays the user's images or samples through a mapped circuit, so that its energy can be measured. Each simulation
/// lane gets a different patch of the data. The circuit's results are checked against the network's, so a measurement
/// also tests the netlist.
#pragma once

#include "axmed/synthesis.hpp"
#include "circuits/spec.hpp"
#include "gates/mapped.hpp"

namespace axmed {

class Workload {
 public:
  /// Prepares the data for any circuit that has the window of `net` and the interface of `spec`.
  Workload(const Target& target, const Network& net, const CircuitSpec& spec);

  /// Simulates the circuit, which was built from `net` and `own` and has a latency of `latency` clock cycles. Returns
  /// the number of results per lane in the counted clock cycles. Throws SystemError if a result is wrong.
  [[nodiscard]] int play(gates::MappedCircuit& circuit, const Network& net, const SelectionSpec& own,
                         int latency) const;

 private:
  /// The top `key_bits_` bits of a value, as an unsigned number that sorts as the value does. A signed value therefore
  /// has its sign bit inverted. The value's lower bits, if any, are 0.
  using Key = std::uint64_t;
  /// An expected output of the circuit.
  struct Result {
    Key key;
    bool refilled;  ///< Whether the low bits that the circuit drops are replaced by 100... in the output.
  };

  /// Fills `keys_` from the target's samples, with the lanes starting at evenly spaced places. The samples are scaled
  /// to the full range unless all of them are integers that fit in a key.
  void take_samples(const Target& target);
  /// Scales a value from the range [least, most] to the full range of keys.
  [[nodiscard]] Key key_of(double value, double least, double most) const;
  /// Returns the key at column `x` and row `y` of a lane's patch, which is reflected at its edges.
  [[nodiscard]] Key at(int lane, int x, int y) const;
  /// Sets word number `word` of an input port to key_in_lane(lane) in every lane.
  void apply(gates::MappedCircuit& circuit, const char* port, int word, const auto& key_in_lane) const;
  /// Throws SystemError unless word number `word` of an output port is result_in_lane(lane) in every lane.
  void expect(gates::MappedCircuit& circuit, const SelectionSpec& own, const char* port, int word,
              const auto& result_in_lane) const;
  /// Returns the expected output for one window, with the circuit's reduced precision and threshold. Empty `inputs`
  /// stand for a border pixel that is copied from `centre`.
  [[nodiscard]] Result result_for(const Network& net, const SelectionSpec& own, const std::vector<Key>& inputs,
                                  Key centre) const;
  /// Returns bit number `bit` of the value of each lane's key.
  [[nodiscard]] gates::Lanes bit_of(std::span<const Key> keys, int bit) const;
  /// Implements play() for a bare datapath. Counting starts once the window and the pipeline are full.
  int play_datapath(gates::MappedCircuit& circuit, const Network& net, const SelectionSpec& own, int latency) const;
  /// Implements play() for a video core. The same frame is sent repeatedly, without stalls. Counting starts at the
  /// first line whose windows do not reach above the frame.
  int play_core(gates::MappedCircuit& circuit, const Network& net, const SelectionSpec& own,
                const VideoSpec& video) const;
  /// Simulates one clock cycle. Throws Cancelled if the user has interrupted.
  void clock(gates::MappedCircuit& circuit, bool counted) const;

  CircuitSpec spec_;
  const std::atomic<bool>* interrupt_;
  int key_bits_;
  Footprint footprint_;
  Window window_;
  int rows_;               ///< The height of a patch.
  std::vector<Key> keys_;  ///< A patch for each lane, row by row.
};

/// Describes the data on which a target's energy is measured, such as "the images without noise".
[[nodiscard]] std::string data_of(const Target& target);

}  // namespace axmed
