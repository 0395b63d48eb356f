/// A guess at a circuit's size and period, from its operations. It only decides what is worth synthesising, and is
/// never reported. Its scale need not be right, as measurements correct it.
#pragma once

#include "axmed/synthesis.hpp"
#include "rtl/module.hpp"

namespace axmed {

struct Forecast {
  double size = 0;
  double period = 0;
};

[[nodiscard]] Forecast forecast(const rtl::Module& top, Device device);

}  // namespace axmed
