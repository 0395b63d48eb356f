/// Races between clocked blocks. If one block writes a variable with = and another reads it on the same edge, the
/// reader gets the old value or the new one, depending on the order in which a simulator runs the blocks.
#pragma once

#include <functional>

#include "hdl/elaborate.hpp"

namespace axmed::check {

/// Makes the data input unknown for each register in `cone` that reads a variable in such a race, and records the
/// hazard. Only a written register for which `changes` is true can cause a race. Returns whether there was a race.
bool mark_races(GateDesign& design, const std::vector<Bit>& cone, const std::function<bool(Bit)>& changes);

}  // namespace axmed::check
