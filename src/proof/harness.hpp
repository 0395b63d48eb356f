/// What a simulation needs to know of a design, whether the design is one of our circuits or a user's pipeline.
#pragma once

#include "hdl/signals.hpp"
#include "network/pair_list.hpp"

namespace axmed::check {

/// The inputs that are held, by bit.
using Ties = std::map<Bit, bool>;

/// How a design is run: which of its bits take what, and where each result's inputs came in.
struct Harness {
  const GateDesign& design;
  const std::vector<Bit>& cone;
  std::vector<InputValue> ports;  ///< The values of a clock, and then any controls that a replay must show.
  std::size_t values = 0;         ///< How many of the ports are values.
  bool is_signed = false;
  std::optional<std::size_t> reset;  ///< The port that is high in the first step alone.
  Ties ties;
  std::vector<Pair> sorter;  ///< As in Roles.
  Port output;

  struct Tap {
    int port;
    int age;
  };
  struct Result {
    BitWord bits;  ///< Of the output.
    std::vector<Tap> window;
  };
  std::vector<Result> results;
  int warm_up = 0;  ///< The steps, after any reset, before the output no longer depends on the start.

  /// What turns the key of a port into its bits, and back.
  [[nodiscard]] Key sign_of(std::size_t port) const {
    return is_signed && port < values ? Key{1} << (ports[port].bits.size() - 1) : 0;
  }
};

}  // namespace axmed::check
