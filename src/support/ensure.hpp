#pragma once

#include <stdexcept>

namespace axmed {

/// Asserts what a proof or a circuit rests on. It is never compiled away: a fault of ours must stop the program, and
/// not give a wrong result.
inline void ensure(bool holds, const char* what) {
  if (!holds) throw std::logic_error(std::string("it does not hold that ") + what);
}

}  // namespace axmed
