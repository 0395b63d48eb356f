/// Which of a design's ports do what.
#pragma once

#include "axmed/error.hpp"
#include "check/unroll.hpp"
#include "hdl/signals.hpp"
#include "network/pair_list.hpp"

namespace axmed::check {

struct Roles {
  std::vector<InputValue> values;  ///< Those that come in a clock: port by port, and in the order of the indices.
  Port result;
  BitWord output;  ///< The bits of the result.
  bool is_signed = false;
  std::vector<Pair> sorter;  ///< On the values of a clock: what makes any values keep the caller's promise of order.
  Ties ties;
  std::vector<Bit> cone;  ///< Of the output.
  Unrolled unrolled;
  std::vector<std::string> assumptions;

  /// Sorts what is to be sorted in a window, whose inputs go row by row.
  template <class Algebra>
  void presort(Algebra&& algebra, std::span<typename std::decay_t<Algebra>::Value> window) const {
    const std::size_t columns = window.size() / values.size();
    for (std::size_t i = 0; i < sorter.size() * columns; ++i) {
      auto& low = window[sorter[i / columns].low * columns + i % columns];
      auto& high = window[sorter[i / columns].high * columns + i % columns];
      std::tie(low, high) = algebra.min_max(low, high);
    }
  }
};

/// A design that is not a pipeline, but seems to have one within it.
struct NoPipeline : InputError {
  NoPipeline(const std::string& why, LikelyWindow within) : InputError(why), window(std::move(within)) {}

  LikelyWindow window;
};

/// Throws InputError, with the ports and the flag that settles it, for whatever is unclear; and for feedback. Signals
/// within the design that the interface names become its ports.
[[nodiscard]] Roles find_roles(GateDesign& design, const HardwareInterface& interface);

}  // namespace axmed::check
