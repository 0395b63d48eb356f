/// What a simulation needs to know of a design, whether the design is one of our circuits or a user's pipeline.
#pragma once

#include "hdl/signals.hpp"
#include "network/pair_list.hpp"

namespace axmed::check {

/// The level of each input bit that is held constant.
using Ties = std::map<Bit, bool>;

/// Describes how to run a design: which bits take the inputs, and on which port and clock each result's inputs arrive.
struct Harness {
  const GateDesign& design;
  const std::vector<Bit>& cone;
  std::vector<InputValue> ports;  ///< The values of a clock, and then any controls that a replay must show.
  std::size_t values = 0;         ///< How many of the ports are values.
  bool is_signed = false;
  std::optional<std::size_t> reset;  ///< The port that is high in the first step alone.
  Ties ties;
  std::vector<Pair> sorter;  ///< Comparators that put a clock's values in the promised order.
  Port output;

  /// One input of a window: the value that was on ports[port], `age` clocks before the result.
  struct Tap {
    int port;
    int age;
  };
  /// One result within the output, and the window that the result is computed from.
  struct Result {
    BitWord bits;  ///< Of the output.
    std::vector<Tap> window;
  };
  std::vector<Result> results;
  int warm_up = 0;  ///< The steps, after any reset, before the output no longer depends on the start.

  /// Returns the mask that converts between a port's key and its bit pattern by XOR: the sign bit, or 0 if unsigned.
  [[nodiscard]] Key sign_of(std::size_t port) const {
    return is_signed && port < values ? Key{1} << (ports[port].bits.size() - 1) : 0;
  }
};

}  // namespace axmed::check
