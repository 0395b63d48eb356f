/// Computes a circuit's energy from the signal changes that its simulation counted. A change on a net costs ½CV² for
/// the pins that the net drives, plus the internal energy of the driving cell and of those pins. A Liberty table is for
/// either a rising or a falling edge, so a change costs the mean of the two tables.
#pragma once

#include "gates/mapped.hpp"

namespace axmed::gates {

/// The mean energy of one clock cycle of one copy of the circuit, in pJ; and the leakage power, in mW.
struct Energy {
  double clock = 0;         ///< The changes in the clock network.
  double logic = 0;         ///< The changes on other nets that last to the end of their clock cycle.
  double glitches = 0;      ///< All remaining changes.
  double every_signal = 0;  ///< The energy if every net outside the clock network changed once.
  double leakage_mw = 0;
};

/// Averages over all lanes, and over the clock cycles that the circuit has counted.
[[nodiscard]] Energy energy_of(const MappedCircuit& circuit);

}  // namespace axmed::gates
