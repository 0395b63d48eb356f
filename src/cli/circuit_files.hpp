/// The files that export and build write: the code, and perhaps a bench.
#pragma once

#include "axmed/export.hpp"
#include "cli/command.hpp"

namespace axmed::cli {

[[nodiscard]] bool names_vhdl(const std::string& path);
/// The file's own name if that can be a module's, or else nothing.
[[nodiscard]] std::string default_name(const std::string& path, ExportFormat format);

class BenchFlags {
 public:
  struct Files {
    std::string output;
    std::string input = "-";
  };

  /// --testbench and --image.
  void declare(Options& options);
  /// Reads the image into the parameters, and finds whatever would keep the files from being written.
  void prepare(ExportParams& params, const Files& files, const Invocation& invocation) const;
  /// Writes the bench, and then the code.
  void write(const Exported& exported, const std::string& output) const;
  [[nodiscard]] const std::optional<std::string>& path() const { return path_; }

 private:
  std::optional<std::string> path_;
  std::optional<std::string> image_;
};

}  // namespace axmed::cli
