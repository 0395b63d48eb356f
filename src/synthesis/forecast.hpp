/// A guess at a circuit's size, period and energy, from its operations. It only decides what is worth synthesising, and
/// is never reported. Its scale need not be right, as measurements correct it.
#pragma once

#include "rtl/module.hpp"

namespace axmed {

struct Part {
  double size = 0;  ///< For each bit.
  double delay = 0;
};

/// What each operation is taken to cost on a device. tools/fit_forecast.cpp fits them to syntheses.
struct Parts {
  Part gate;
  Part exclusive_or;
  Part multiplexer;
  Part comparator;
  Part flip_flop;             ///< Its delay is from the clock, with the setup.
  double shared_cell = 0;     ///< Of a flip-flop's size, what the logic before it can hold for free.
  double enable = 0;          ///< The size that an enable adds to a bit.
  double doubling_width = 0;  ///< The delay that a comparator of twice the width adds.
  double doubling_load = 0;   ///< The delay that twice as many readers of a bit add.
  double from_input = 0;      ///< Of the flip-flop's delay, what a path from a port is spared.
  // Energy, in fJ, where there is a meter for it.
  double clocking = 0;   ///< Of a flip-flop, in a clock that reaches it.
  double storing = 0;    ///< Of its data, for data as busy as the circuit's inputs.
  double switching = 0;  ///< Of a unit of logic's size, likewise,
  double glitching = 0;  ///< and what each ns since the clock's edge adds to that,
  double carrying = 0;   ///< and adds again in all but AND and OR, which hardly glitch.
};

struct Forecast {
  double size = 0;
  double period = 0;
  double energy = 0;
};

[[nodiscard]] Forecast forecast(const rtl::Module& top, const Parts& parts);

}  // namespace axmed
