/// Which of a design's ports do what.
#pragma once

#include "check/cases.hpp"
#include "check/unroll.hpp"

namespace axmed::check {

struct InputValue {
  std::string name;
  BitWord bits;
  Key least = 0;  ///< What its type allows.
  Key most = 0;
};

struct Roles {
  std::vector<InputValue> values;  ///< Those that come in a clock: port by port, and in the order of the indices.
  BitWord output;
  bool is_signed = false;
  Ties ties;
  std::vector<Bit> cone;  ///< Of the output.
  Unrolled unrolled;
  std::vector<std::string> assumptions;
};

/// The values of so many bits that a port holds, in the order of their indices.
[[nodiscard]] std::vector<InputValue> values_in(const Port& port, std::size_t width, bool is_signed);

/// Throws InputError, with the ports and the flag that settles it, for whatever is unclear; and for feedback.
[[nodiscard]] Roles find_roles(const GateDesign& design, const HardwareInterface& interface);

}  // namespace axmed::check
