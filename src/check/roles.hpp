/// Works out the role of each port of a design: result, value, clock, or a control that is held constant.
#pragma once

#include "axmed/error.hpp"
#include "check/unroll.hpp"
#include "hdl/signals.hpp"
#include "network/pair_list.hpp"

namespace axmed::check {

struct Roles {
  std::vector<InputValue> values;  ///< The values of one clock: port by port, and in the order of the indices.
  Port result;
  BitWord output;  ///< The bits of the result.
  bool is_signed = false;
  std::vector<Pair> sorter;  ///< Comparators that put one clock's values in the order that the user promised.
  Ties ties;
  std::vector<Bit> cone;  ///< The bits that the output depends on.
  Unrolled unrolled;
  std::vector<std::string> assumptions;

  /// Applies `sorter` to each column of `window`, whose inputs are numbered row by row.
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

/// Finds the roles. Internal signals that `interface` names as inputs or ties become ports of `design`. Throws
/// InputError if the design has feedback, or if a role is unclear, in which case the message lists the ports and names
/// the option that settles the role. The error is a NoPipeline if a pipeline seems to lie within the design.
[[nodiscard]] Roles find_roles(GateDesign& design, const HardwareInterface& interface);

}  // namespace axmed::check
