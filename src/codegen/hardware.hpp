/// What the formats of hardware share.
#pragma once

#include "codegen/unit.hpp"

namespace axmed {

/// A circuit as a file: its header, and what the language's printer makes of it.
[[nodiscard]] std::string write_hardware(const Unit& unit);

inline constexpr std::string_view datapath_bench_purpose =
    "This bench checks every clock against the network's own evaluation, and prints PASS or fails.";

/// The instance that a datapath's bench tests, and the lines that it needs before it.
struct BenchSubject {
  std::string instance;
  std::string packages;
  std::string signals;
};

[[nodiscard]] std::string vhdl_bench_around(const Unit& unit, const BenchSubject& subject);

}  // namespace axmed
