/// Checks that stay active in every build: one for our own invariants, and one for what the user asks for.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "axmed/error.hpp"

namespace axmed {

/// Asserts a condition that a proof or a circuit relies on, and throws std::logic_error if the condition is false. The
/// check is never compiled away, because a bug in axmed must stop the program instead of giving a wrong result. `what`
/// states the condition, and completes "it does not hold that ...".
inline void ensure(bool holds, const char* what) {
  if (!holds) throw std::logic_error(std::string("it does not hold that ") + what);
}

/// Throws InputError with `message` if `fault` is true.
inline void refuse_if(bool fault, std::string_view message) {
  if (fault) throw InputError(std::string(message));
}

}  // namespace axmed
