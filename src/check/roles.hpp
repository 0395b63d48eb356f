/// Which of a design's ports do what.
#pragma once

#include "check/unroll.hpp"

namespace axmed::check {

struct Roles {
  std::vector<BitWord> values;  ///< Those that come in a clock.
  BitWord output;
  bool is_signed = false;
  Ties ties;
  std::vector<Bit> cone;  ///< Of the output.
  Unrolled unrolled;
  std::vector<std::string> assumptions;
};

/// Throws InputError, with the ports and the flag that settles it, for whatever is unclear; and for feedback.
[[nodiscard]] Roles find_roles(const GateDesign& design, const HardwareInterface& interface);

}  // namespace axmed::check
