/// Prices a video core's line memory on standard cells, and chooses its organisation.
#pragma once

#include "circuits/spec.hpp"
#include "gates/sram.hpp"
#include "synthesis/goal.hpp"
#include "synthesis/liberty.hpp"

namespace axmed {

/// One memory of a core, and how often it is used.
struct MemoryUse {
  std::int64_t words = 0;
  int width = 0;
  bool two_ports = false;
  double reads = 0;   ///< In a clock cycle.
  double writes = 0;  ///< In a clock cycle.
};

/// What some memory costs.
struct MemoryCost {
  std::map<std::string, int> macros;  ///< The number of each macro.
  double area = 0;
  double access_pj = 0;  ///< The energy of the reads and writes in a clock cycle.
  double leakage_mw = 0;
  double access_ns = 0;

  void add(const MemoryCost& other);
  /// Returns the area, or the energy in a clock cycle.
  [[nodiscard]] double size(const BuildGoal& goal) const;
};

class MemoryPrices {
 public:
  MemoryPrices(const Target& target, const CellLibrary& library);

  /// Returns the cost of the best way to make a memory from macros, or the model's estimate if there are no macros.
  /// Throws InputError if the memory needs two ports, and no macro has them.
  [[nodiscard]] MemoryCost cost(const MemoryUse& use, const BuildGoal& goal) const;

  /// Sets whatever `spec` leaves open about its line memory to the best choice for the goal. Returns that memory's
  /// area, or its energy for each pixel.
  double organise(const Network& net, CircuitSpec& spec, const BuildGoal& goal) const;

 private:
  std::vector<gates::Sram> macros_;
  bool gates_clock_;
  double flip_flop_area_ = 0;  ///< The area of the library's smallest flip-flop.
  double flip_flop_pj_ = 0;    ///< The energy with which that flip-flop is clocked once.
};

}  // namespace axmed
