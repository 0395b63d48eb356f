#include "target_flags.hpp"

#include <set>

#include "console.hpp"

namespace axmed::cli {

Flag TargetFlags::declare_cells(Options& options) {
  const Flag liberty = options.repeated(
      "--liberty", "FILE", "The standard cells, perhaps gzipped; repeat it for a library in several files", liberty_);
  options.repeated("--dont-use", "PATTERN", "Leave out the cells that match, as in 'lpflow_*'", target_.dont_use);
  return liberty;
}

void TargetFlags::declare(Options& options) {
  const Spellings<Device> devices{{"ice40", Device::ice40}, {"xilinx", Device::xilinx}};
  declare_cells(options).excludes(
      options.choice("--target", "An iCE40 HX8K, or counts for a 7-series FPGA (default: the cells of osu018)",
                     target_.device, devices));
  options.parsed("--activity", "SHARE", "For the power: how often each signal switches (default: 20% of clocks)",
                 target_.activity, parse_share);
}

Target TargetFlags::target() const {
  Target result = target_;
  result.liberty.assign(liberty_.begin(), liberty_.end());
  result.interrupt = &catch_interrupts();
  result.on_note = [said = std::make_shared<std::set<std::string>>()](const std::string& text) {
    if (said->insert(text).second) note(text);
  };
  return result;
}

}  // namespace axmed::cli
