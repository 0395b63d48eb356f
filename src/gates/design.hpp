/// A design as single-bit gates, read from a netlist that Yosys has flattened. The proofs and the Simulator work on
/// this form.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace axmed::gates {

/// A one-bit signal, as the index in GateDesign::gates of the gate that drives it. Bits 0 and 1 are the constants.
using Bit = int;
using BitWord = std::vector<Bit>;  ///< The least significant bit is first.

struct Gate {
  /// `invert`, `both`, `either` and `differ` are NOT, AND, OR and XOR, and `choose` is a multiplexer. A `foreign` bit
  /// comes from a cell that is not plain logic, such as a black box or a tristate buffer.
  enum Kind { unknown, constant, input, invert, both, either, differ, choose, flip_flop, latch, foreign };

  Kind kind = unknown;      ///< An unknown bit is undriven, or is x.
  Bit a = 0;                ///< The first operand, a multiplexer's input for select 0, or a register's data.
  Bit b = 0;                ///< The second operand, or a multiplexer's input for select 1.
  Bit control = 0;          ///< A multiplexer's select, a latch's enable, or a flip-flop's clock.
  bool active_low = false;  ///< Whether `control` is inverted.
};

struct Port {
  std::string name;
  bool is_input = false;
  std::optional<bool> is_signed;  ///< Empty if that is unclear, as when two VHDL types have the same name.
  BitWord bits;
  /// The names of the port's parts, which have equal widths, from the lowest bits up. They are spelt as in the source
  /// language: w[3], or w(0)(7), or w(2) for an integer.
  std::vector<std::string> elements;
  std::optional<std::pair<std::int64_t, std::int64_t>> range;  ///< For an integer, its minimum and maximum.
  bool is_inner = false;     ///< True for a signal within the design that is treated as a port.
  bool is_unpacked = false;  ///< True for a port of SystemVerilog that is an unpacked array of its elements.
};

struct Net {
  std::string name;  ///< Empty if the source gives the net no name.
  BitWord bits;
  std::optional<bool> is_signed;  ///< Empty if the netlist does not show the sign.
  int offset = 0;                 ///< The lowest index in the net's declaration.
  bool rises = false;             ///< Whether the indices rise from left to right, as in [0:7].
  bool in_source = false;         ///< False for a net that only the mapping to gates has made.

  [[nodiscard]] Port as_port(bool is_input) const;
};

/// What messages call a bit that belongs to no named port or net.
inline constexpr std::string_view unnamed = "an unnamed signal";

struct GateDesign {
  std::string file;         ///< The source file's name, for messages.
  std::string top;          ///< The name of the top module.
  std::vector<Gate> gates;  ///< Indexed by Bit.
  std::vector<Port> ports;  ///< In the order of their declaration.
  std::vector<Net> nets;
  /// For each foreign bit that comes from a module whose source was not given, the name of that module.
  std::map<Bit, std::string> missing;
  /// The signals that the user has named, but that synthesis removed because nothing reads them.
  std::set<std::string> unread;
  /// For each unknown bit that stands for a construct with an undefined result, a description of the construct and its
  /// place in the source.
  std::map<Bit, std::string> hazards;
  /// For each flip-flop in a clocked block that has blocking assignments, a number that identifies the block.
  std::map<Bit, int> blocks;
  /// For each flip-flop that a blocking assignment writes, its name and its place in the source.
  std::map<Bit, std::string> blocking;

  /// Throws InputError, with the names of the file and the top module before `message`.
  [[noreturn]] void fail(const std::string& message) const;
  /// Returns the name of a port that contains the bit, or else of a net that does, or else `unnamed`.
  [[nodiscard]] std::string name_of(Bit bit) const;
};

/// Reads the top module of a netlist in Yosys's JSON format. `file` names the source in messages.
[[nodiscard]] GateDesign read_gates(const std::string& json, const std::string& file);

/// Returns the fan-in cone of `outputs`: those bits, and all that they depend on, also through flip-flops. Each bit
/// comes after the bits that it needs within the same clock cycle. Throws InputError if the cone has a combinational
/// loop or a foreign bit.
[[nodiscard]] std::vector<Bit> cone_of(const GateDesign& design, const BitWord& outputs);

}  // namespace axmed::gates
