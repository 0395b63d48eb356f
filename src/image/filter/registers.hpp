/// A pass as instructions on a few vector registers.
#pragma once

#include <optional>
#include <vector>

#include "image/filter/passes.hpp"

namespace axmed {

struct Operand {
  int reg = -1;
  int spill = -1;  ///< If it is in no register, a slot on the stack.
  Place place;     ///< If it is in neither.
};

struct Instruction {
  enum class Kind {
    load,   ///< reg = other
    store,  ///< other = reg
    min,    ///< reg = min(first, other)
    max,
    rest,   ///< reg ^= first ^ other: of two values and their minimum, the maximum.
    shift,  ///< reg = first, moved up by `bytes` as Pass::shifts says.
    watch,  ///< Looks at other.
  };
  Kind kind = Kind::load;
  int reg = -1;
  int first = -1;
  Operand other;
  int bytes = 0;
};

struct Machine {
  int registers = 16;
  bool uses_rest = false;
  bool watches = false;
};

struct Instructions {
  std::vector<Instruction> list;
  int spills = 0;
};

/// Orders the nodes so that few values are alive at a time, and gives those registers.
[[nodiscard]] Instructions allocate_registers(const Pass& pass, const Machine& machine);

}  // namespace axmed
