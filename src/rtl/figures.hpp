/// What is read from a circuit, at its default parameters and with its instances.
#pragma once

#include <cstdint>

#include "rtl/module.hpp"

namespace axmed::rtl {

/// Every module that the top uses, each before those that use it, and the top last.
[[nodiscard]] std::vector<const Module*> hierarchy(const Module& top);

/// The fewest registers that data passes between two values of one module. Enables and resets are no paths.
[[nodiscard]] int clocks_between(Value from, Value to);

struct Census {
  int comparators = 0;
  std::int64_t register_bits = 0;
  std::int64_t memory_bits = 0;
};

[[nodiscard]] Census census_of(const Module& top);

/// The names of the top's ports and parameters.
[[nodiscard]] std::vector<std::string> interface_names(const Module& top);

}  // namespace axmed::rtl
