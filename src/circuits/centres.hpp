/// The last stage of a filter that may leave a pixel as it is: under a threshold, or at a border that is copied.
#pragma once

#include "circuits/architecture.hpp"

namespace axmed {

/// A lane's pixel and the network's output for it, at the same clock.
struct Alternatives {
  rtl::Value centre;
  rtl::Value output;
  rtl::Value at_edge;  ///< If set, the centre stays while it is high.
};

/// `port` has the threshold, if that comes from one. It is read threshold_lag() clocks before the outputs appear.
[[nodiscard]] Timed keep_centres(rtl::Module& m, const std::vector<Alternatives>& lanes, rtl::Value port,
                                 const SelectionSpec& spec);

[[nodiscard]] inline int threshold_lag(const SelectionSpec& spec) { return spec.style.pipeline > 0 ? 1 : 0; }

}  // namespace axmed
