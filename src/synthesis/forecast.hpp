/// Estimates a circuit's size, period and energy from its operations, without running any tool. A forecast only decides
/// which circuits are worth synthesising, and is never reported. Its scale need not be right, because measurements
/// correct it (see contest.hpp).
#pragma once

#include "rtl/module.hpp"

namespace axmed {

struct Part {
  double size = 0;   ///< Per bit, in the device's unit of size.
  double delay = 0;  ///< In ns.
};

/// What each operation is taken to cost on a device. tools/fit_forecast.cpp fits them to syntheses.
struct Parts {
  Part gate;
  Part exclusive_or;
  Part multiplexer;
  Part comparator;
  Part flip_flop;             ///< Its delay is the clock-to-output delay plus the setup time.
  double shared_cell = 0;     ///< The size saved per flip-flop that shares a cell with the logic before it.
  double enable = 0;          ///< The size that an enable adds to a flip-flop.
  double doubling_width = 0;  ///< The delay added by doubling a comparator's width.
  double doubling_load = 0;   ///< The delay added by doubling a signal's fan-out.
  double from_input = 0;      ///< The part of the flip-flop's delay that a path from an input port is spared.
  // The remaining members are energies in fJ, for a device on which energy is measured. An activity of 1 is that of the
  // circuit's inputs. Logic takes size * activity * (switching + t * (glitching + carrying)), where t is the time in ns
  // from the clock edge until the logic's output is ready.
  double clocking = 0;   ///< Per flip-flop, for each clock edge that reaches it.
  double storing = 0;    ///< Per flip-flop, for data with an activity of 1.
  double switching = 0;  ///< Per unit of logic size, at an activity of 1.
  double glitching = 0;  ///< What each ns since the clock edge adds to `switching`.
  double carrying = 0;   ///< A further addition per ns, except for AND and OR, which hardly glitch.
};

struct Forecast {
  double size = 0;
  double period = 0;  ///< In ns.
  double energy = 0;  ///< In fJ per clock cycle.
};

[[nodiscard]] Forecast forecast(const rtl::Module& top, const Parts& parts);

}  // namespace axmed
