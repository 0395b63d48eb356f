/// A target, made ready to measure any number of circuits, from any thread. Counts come from Yosys's JSON netlists,
/// since its logs change from release to release.
#pragma once

#include <memory>
#include <optional>

#include "axmed/synthesis.hpp"
#include "support/scratch.hpp"
#include "synthesis/liberty.hpp"

namespace axmed {

/// With which a circuit is placed and routed, since one placement can be a fifth faster than the next.
inline constexpr int all_seeds = 8;

class Flow {
 public:
  /// Throws SystemError if a tool is missing.
  explicit Flow(Target target);

  /// The Verilog's top module is named `top`.
  [[nodiscard]] Measurement measure(const std::string& verilog, const std::string& top, int seeds = all_seeds,
                                    int threads = 0) const;
  /// On standard cells, without the timing.
  [[nodiscard]] double area(const std::string& verilog, const std::string& top) const;

 private:
  Target target_;
  CellLibrary library_;
};

/// What Yosys made.
struct Netlist {
  struct Port {
    std::string name;
    bool input = false;
    int bits = 0;
  };
  std::map<std::string, int> cells;  ///< By type.
  std::vector<Port> ports;           ///< The clock first.

  /// Reads net.json.
  Netlist(const Scratch& scratch, const std::string& top);
  [[nodiscard]] int count(std::initializer_list<std::string_view> prefixes) const;
};

/// Each works on circuit.v.
[[nodiscard]] Netlist map_to_cells(const Scratch& scratch, const std::string& top, const CellLibrary& library);
[[nodiscard]] double area_of(const Netlist& netlist, const CellLibrary& library);
[[nodiscard]] Measurement measure_cells(const Scratch& scratch, const std::string& top, const CellLibrary& library,
                                        double activity);
[[nodiscard]] Measurement measure_ice40(const Scratch& scratch, const std::string& top, int seeds, int threads);
[[nodiscard]] Measurement measure_xilinx(const Scratch& scratch, const std::string& top);

inline constexpr Tool opensta{"sta", "opensta"};
inline constexpr Tool nextpnr{"nextpnr-ice40", "nextpnr-ice40"};

}  // namespace axmed
