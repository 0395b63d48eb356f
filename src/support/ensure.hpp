/// An assertion that stays active in every build.
#pragma once

#include <stdexcept>
#include <string>

namespace axmed {

/// Asserts a condition that a proof or a circuit relies on, and throws std::logic_error if the condition is false. The
/// check is never compiled away, because a bug in axmed must stop the program instead of giving a wrong result. `what`
/// states the condition, and completes "it does not hold that ...".
inline void ensure(bool holds, const char* what) {
  if (!holds) throw std::logic_error(std::string("it does not hold that ") + what);
}

}  // namespace axmed
