/// Which graph a filter runs, and which way it slides.
#pragma once

#include "image/filter/passes.hpp"

namespace axmed {

/// The network slides. One that may err is run as it is, across the image. All exact ones give the same pixels, so one
/// that is quickly proved exact makes way for the fastest that is known.
[[nodiscard]] Plan plan_filter(const Network& net, int pixel_bytes, bool with_centres);

}  // namespace axmed
