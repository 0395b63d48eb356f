/// A design as single-bit gates, read from a netlist that Yosys has flattened.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace axmed::gates {

/// Bits 0 and 1 are the constants. Each other bit has one gate.
using Bit = int;
using BitWord = std::vector<Bit>;  ///< The lowest first.

struct Gate {
  enum Kind { unknown, constant, input, invert, both, either, differ, choose, flip_flop, latch, foreign };

  Kind kind = unknown;  ///< An unknown bit is undriven, or x.
  Bit a = 0;            ///< What a choice gives on 0; a register's data.
  Bit b = 0;
  Bit control = 0;  ///< A choice's select, a latch's enable, or a flip-flop's clock.
  bool active_low = false;
};

struct Port {
  std::string name;
  bool is_input = false;
  std::optional<bool> is_signed;  ///< Nothing, if two types of one name leave that unclear.
  BitWord bits;
  /// Its parts of equal width, from the lowest, as the language names them: w[3], or w(0)(7), or w(2) for an integer.
  std::vector<std::string> elements;
  std::optional<std::pair<std::int64_t, std::int64_t>> range;  ///< Of an integer, the least and the greatest.
  bool is_inner = false;     ///< True for a signal within the design that is treated as a port.
  bool is_unpacked = false;  ///< True for a port of SystemVerilog that is an unpacked array of its elements.
};

struct Net {
  std::string name;  ///< Empty for one that the design does not name.
  BitWord bits;
  std::optional<bool> is_signed;  ///< Nothing, if the netlist does not show it.
  int offset = 0;                 ///< The least index.
  bool rises = false;             ///< Whether the indices do, from the left.
  bool in_source = false;         ///< False for a net that only the mapping to gates has made.

  [[nodiscard]] Port as_port(bool is_input) const;
};

inline constexpr std::string_view unnamed = "an unnamed signal";

struct GateDesign {
  std::string file;  ///< For messages.
  std::string top;
  std::vector<Gate> gates;
  std::vector<Port> ports;
  std::vector<Net> nets;
  std::map<Bit, std::string> missing;  ///< The modules that some foreign bits come from, of which there is no source.
  std::set<std::string> unread;  ///< Signals that the user has named, and that synthesis dropped as nothing reads them.
  /// For an unknown bit that stands for a construct with an undefined result: what the construct is, and its place.
  std::map<Bit, std::string> hazards;
  std::map<Bit, int> blocks;            ///< By flip-flop, a number for its block, if that has blocking assignments.
  std::map<Bit, std::string> blocking;  ///< The name and the place of each flip-flop that such an assignment writes.

  /// Throws InputError.
  [[noreturn]] void fail(const std::string& message) const;
  /// The name of a port that has the bit, or else of a net.
  [[nodiscard]] std::string name_of(Bit bit) const;
};

[[nodiscard]] GateDesign read_gates(const std::string& json, const std::string& file);

/// The bits that some depend on, each after those that it needs within a clock. Throws InputError for a loop of logic.
[[nodiscard]] std::vector<Bit> cone_of(const GateDesign& design, const BitWord& outputs);

}  // namespace axmed::gates
