/// The last stage of a filter that may leave a pixel unchanged. The stage outputs the window's centre pixel in place of
/// the network's output if a Switching says so, or if the border is `copy` and the window leaves the frame.
#pragma once

#include "circuits/architecture.hpp"

namespace axmed {

/// A lane's centre pixel and the network's output for that pixel, both in the same clock.
struct Alternatives {
  rtl::Value centre;
  rtl::Value output;
  rtl::Value at_edge;  ///< Optional. While this bit is high, the centre is kept.
};

/// Builds the choice between centre and output for each lane. `port` carries the threshold if that is given at run
/// time, and is unset otherwise. The port is read threshold_lag() clocks before the outputs appear.
[[nodiscard]] Timed keep_centres(rtl::Module& m, const std::vector<Alternatives>& lanes, rtl::Value port,
                                 const SelectionSpec& spec);

/// Returns the clocks from the comparison with the threshold to the outputs of keep_centres().
[[nodiscard]] inline int threshold_lag(const SelectionSpec& spec) { return spec.style.pipeline > 0 ? 1 : 0; }

}  // namespace axmed
