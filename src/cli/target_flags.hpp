/// The flags that say what a circuit is measured on, and the figures as JSON.
#pragma once

#include "axmed/synthesis.hpp"
#include "cli/command.hpp"
#include "cli/json_output.hpp"

namespace axmed::cli {

class TargetFlags {
 public:
  /// --liberty and --dont-use. Returns the first.
  Flag declare_cells(Options& options);
  /// Those, --target and --activity.
  void declare(Options& options);
  /// From now on Ctrl-C stops the tools, and their scratch folders are still removed.
  [[nodiscard]] Target target() const;

 private:
  std::vector<std::string> liberty_;
  Target target_;
};

/// Adds the keys that the device has.
void add_figures(Record& record, const Measurement& figures, Device device);

}  // namespace axmed::cli
