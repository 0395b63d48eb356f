/// The flags that shape a circuit, for export, synth and build.
#pragma once

#include "axmed/export.hpp"
#include "command.hpp"

namespace axmed::cli {

class CircuitFlags {
 public:
  void declare(Options& options);
  /// Only those that say what the circuit must do, and not how.
  void declare_interface(Options& options);
  /// Throws InputError if a flag that was given means nothing in this format.
  [[nodiscard]] ExportParams params(ExportFormat format) const;
  /// The network as the flags want it: on a window, if one was given for a plain datapath.
  [[nodiscard]] Network shaped(const Network& net) const {
    return params_.window ? net.on_window(*params_.window) : net;
  }
  [[nodiscard]] bool has_frame() const { return frame_.has_value(); }

 private:
  ExportParams params_;
  std::optional<int> width_;
  std::optional<std::pair<int, int>> frame_;
};

}  // namespace axmed::cli
