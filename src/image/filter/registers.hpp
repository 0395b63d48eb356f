/// Register allocation: turns a pass into a list of instructions on a limited number of vector registers.
#pragma once

#include <optional>
#include <vector>

#include "image/filter/passes.hpp"

namespace axmed {

/// A register, a slot on the stack, or a place in memory.
struct Operand {
  int reg = -1;    ///< The register, or -1.
  int spill = -1;  ///< The stack slot, if `reg` is -1.
  Place place;     ///< The place, if `reg` and `spill` are both -1.
};

/// `reg` and `first` are register numbers. Only the operand `other` may be in memory.
struct Instruction {
  enum class Kind {
    load,   ///< reg = other
    store,  ///< other = reg
    min,    ///< reg = min(first, other)
    max,    ///< reg = max(first, other)
    rest,   ///< reg ^= first ^ other. If reg and other are two values and first is their minimum, this is the maximum.
    shift,  ///< reg = first, shifted by `bytes` as Pass::shifts describes.
    watch,  ///< Checks other for NaNs.
  };
  Kind kind = Kind::load;
  int reg = -1;
  int first = -1;
  Operand other;
  int bytes = 0;
};

/// What the allocator may use.
struct Machine {
  int registers = 16;
  bool uses_rest = false;  ///< Whether to compute maxima with Kind::rest where possible.
  bool watches = false;    ///< Whether to emit Kind::watch for the watched loads.
};

struct Instructions {
  std::vector<Instruction> list;
  int spills = 0;  ///< The number of stack slots.
};

/// Orders the nodes so that few values are live at a time, and assigns registers to the values.
[[nodiscard]] Instructions allocate_registers(const Pass& pass, const Machine& machine);

}  // namespace axmed
