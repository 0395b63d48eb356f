#pragma once

#include "axmed/build.hpp"

namespace axmed {

/// build(), for options that apply, and a circuit that says nothing yet of how it is built.
[[nodiscard]] BuildResult choose_circuit(const BuildParams& params);

}  // namespace axmed
