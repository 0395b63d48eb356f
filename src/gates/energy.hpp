/// What the changes in a circuit cost. A change on a net costs half of CV² for the pins that it drives, and the
/// internal energy of its driver and of those pins. A table is for one edge, so a change costs the mean of the two.
#pragma once

#include "gates/mapped.hpp"

namespace axmed::gates {

/// In pJ, for a clock in one lane.
struct Energy {
  double clock = 0;
  double logic = 0;
  double glitches = 0;
  double every_signal = 0;  ///< If all but the clock's nets changed once.
  double leakage_mw = 0;
};

[[nodiscard]] Energy energy_of(const MappedCircuit& circuit);

}  // namespace axmed::gates
