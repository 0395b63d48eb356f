/// An SRAM macro, as a Liberty file describes it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace axmed::gates {

struct Sram {
  std::string name;
  std::int64_t words = 0;
  int width = 0;           ///< The bits in a word.
  bool two_ports = false;  ///< Whether it can read one word and write another in the same clock cycle.
  double area = 0;
  double leakage_mw = 0;
  double access_ns = 0;  ///< From the clock edge to the output.
  double read_pj = 0;
  double write_pj = 0;
};

/// Reads the macros in Liberty files. A folder stands for its files that end in .lib or .lib.gz. Throws InputError for
/// a file that has no SRAM, and for a macro that lacks a figure.
[[nodiscard]] std::vector<Sram> read_srams(const std::vector<std::filesystem::path>& paths);

}  // namespace axmed::gates
