/// The files that export and build write: the code, and perhaps a bench.
#pragma once

#include "axmed/export.hpp"
#include "command.hpp"

namespace axmed::cli {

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
