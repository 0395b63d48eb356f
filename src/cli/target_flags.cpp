#include "cli/target_flags.hpp"

#include <set>

#include "cli/console.hpp"

namespace axmed::cli {

Flag TargetFlags::declare_cells(Options& options) {
  const Flag liberty = options.repeated(
      "--liberty", "FILE", "The standard cells, perhaps gzipped; repeat it for a library in several files", liberty_);
  options.repeated("--dont-use", "PATTERN", "Leave out the cells that match, as in 'lpflow_*'", target_.dont_use);
  return liberty;
}

void TargetFlags::declare(Options& options) {
  constexpr Spellings<Device, 2> devices{{{"ice40", Device::ice40}, {"xilinx", Device::xilinx}}};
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

void add_figures(Record& record, const Measurement& figures, Device device) {
  auto& fields = record.fields;
  if (device == Device::cells) {
    fields.insert(fields.end(), {{"area", figures.area},
                                 {"power_mw", figures.power_mw},
                                 {"period_ns", figures.period_ns},
                                 {"power_is_estimate", true}});
    return;
  }
  fields.insert(fields.end(), {{"luts", std::int64_t{figures.luts}},
                               {"flip_flops", std::int64_t{figures.flip_flops}},
                               {"block_rams", std::int64_t{figures.block_rams}}});
  if (device == Device::xilinx) fields.emplace_back("other_luts", std::int64_t{figures.other_luts});
  if (device == Device::ice40)
    fields.insert(fields.end(), {{"cells", std::int64_t{figures.cells}}, {"fmax_mhz", figures.fmax_mhz()}});
}

}  // namespace axmed::cli
