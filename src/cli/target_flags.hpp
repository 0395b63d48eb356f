/// The flags that say what a circuit is measured on.
#pragma once

#include "axmed/synthesis.hpp"
#include "command.hpp"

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

}  // namespace axmed::cli
