/// Figures that are read from a finished circuit: its modules, its latency and its size. Sizes are taken at the default
/// parameters, and include the modules that the circuit instantiates.
#pragma once

#include <cstdint>

#include "rtl/module.hpp"

namespace axmed::rtl {

/// Returns `top` and every module that it uses, once each. A module comes before the modules that instantiate it, so
/// `top` is last.
[[nodiscard]] std::vector<const Module*> hierarchy(const Module& top);

/// Returns the module below `top` that holds a memory, or null if there is none.
[[nodiscard]] const Module* memory_module_of(const Module& top);

/// Returns the fewest registers on any path from `from` to `to`, two values of the same module. A memory counts as one
/// register. Paths through a register's enable or reset do not count. A path must exist.
[[nodiscard]] int clocks_between(Value from, Value to);

/// The totals of a circuit. Nodes on which no output depends are not counted.
struct Census {
  int comparators = 0;  ///< Comparators of data only; see less() and Module::count_as_comparator().
  std::int64_t register_bits = 0;
  std::int64_t memory_bits = 0;
  std::int64_t memory_words = 0;
  int memories = 0;
};

[[nodiscard]] Census census_of(const Module& top);

/// Returns the names of the clock, the ports and the parameters of `top`.
[[nodiscard]] std::vector<std::string> interface_names(const Module& top);

}  // namespace axmed::rtl
