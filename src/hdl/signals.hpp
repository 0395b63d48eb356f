/// Finds a design's signals by the user's names, splits ports into values, and follows dependencies among gates.
#pragma once

#include "hdl/cases.hpp"
#include "hdl/elaborate.hpp"

namespace axmed::check {

/// The greatest bit width of a value that fits in a Key.
inline constexpr int widest = 64;

/// One value within a port or another signal.
struct InputValue {
  std::string name;
  BitWord bits;
  Key least = 0;  ///< The least key that the value's type allows.
  Key most = 0;   ///< The greatest key that the value's type allows.
};

/// Splits a port into values of `width` bits each, and returns the values in the order of their indices.
[[nodiscard]] std::vector<InputValue> values_in(const Port& port, std::size_t width, bool is_signed);

/// Looks up `name` as a port, an internal signal, a whole array, or a part such as w[31:8]. The case of letters is
/// ignored if no port or signal matches exactly. An input port is not returned as an output.
[[nodiscard]] std::optional<Port> signal_named(const GateDesign& design, const std::string& name, bool is_input);

/// Returns `bits` and all the bits that they depend on, in no particular order. Constants are left out, and clock pins
/// are not followed. The design may have loops and black boxes.
[[nodiscard]] std::vector<Bit> behind(const GateDesign& design, BitWord bits);
/// Returns a flag for each bit: whether the bit is flagged in `sources`, or depends on such a bit within `cone`.
[[nodiscard]] std::vector<char> following(const GateDesign& design, const std::vector<Bit>& cone,
                                          std::vector<char> sources);

/// Where a median within a larger design seems to begin and to end. `inputs` is empty if none was seen.
struct LikelyWindow {
  std::vector<std::string> inputs;
  std::string output;  ///< Empty if the median ends at the given output.
};
[[nodiscard]] LikelyWindow likely_window(const GateDesign& design, const BitWord& output);

}  // namespace axmed::check
