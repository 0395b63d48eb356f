/// A design's signals, by the user's own names.
#pragma once

#include "hdl/cases.hpp"
#include "hdl/elaborate.hpp"

namespace axmed::check {

inline constexpr int widest = 64;

struct InputValue {
  std::string name;
  BitWord bits;
  Key least = 0;  ///< What its type allows.
  Key most = 0;
};

/// The values of so many bits that a port holds, in the order of their indices.
[[nodiscard]] std::vector<InputValue> values_in(const Port& port, std::size_t width, bool is_signed);

/// A port of that direction, or else any signal, a whole array, or a part such as w[31:8].
[[nodiscard]] std::optional<Port> signal_named(const GateDesign& design, const std::string& name, bool is_input);

/// The bits that some depend on, in no order, and whatever loops or black boxes there are.
[[nodiscard]] std::vector<Bit> behind(const GateDesign& design, BitWord bits);
/// By bit, whether it is one of the `sources` or follows from them, within a cone.
[[nodiscard]] std::vector<char> following(const GateDesign& design, const std::vector<Bit>& cone,
                                          std::vector<char> sources);

/// Where a median within a larger design seems to begin and to end. `inputs` is empty if none was seen.
struct LikelyWindow {
  std::vector<std::string> inputs;
  std::string output;  ///< Empty for the output itself.
};
[[nodiscard]] LikelyWindow likely_window(const GateDesign& design, const BitWord& output);

}  // namespace axmed::check
