/// A temporary folder in which external tools run. The tools are started without a shell, and their scripts refer only
/// to files in this folder, under names that axmed chooses. This keeps a user's text out of scripts and shell commands.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "support/tools.hpp"

namespace axmed {

/// The result of running a tool.
struct Outcome {
  int status = 0;         ///< The raw status from waitpid().
  bool given_up = false;  ///< Whether Launch::give_up asked for the tool to be killed.
  std::string output;     ///< Standard error and, unless redirected, standard output; at most max_text_bytes.

  [[nodiscard]] bool succeeded() const { return status == 0; }
  /// Describes how the tool ended, as in "ended with status 1".
  [[nodiscard]] std::string ending() const;
};

/// Options for running a tool.
struct Launch {
  /// If set, standard output goes to the file of this name in the scratch folder, instead of to Outcome::output.
  const char* output_file = nullptr;
  /// Whether the tool runs in this process's working directory, instead of in the scratch folder.
  bool in_callers_folder = false;
  /// If set, this is called every few milliseconds while the tool runs. Once it returns true, the tool is killed.
  std::function<bool()> give_up;
};

class Scratch {
 public:
  /// Creates the folder. Once `*interrupt` is true, a running tool is killed, and run() or attempt() throws Cancelled.
  explicit Scratch(const std::atomic<bool>* interrupt = nullptr);
  /// Removes the folder, unless an exception is in flight and the environment variable AXMED_KEEP_SCRATCH is set.
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  /// Writes a file in the folder. Throws SystemError on failure.
  void put(std::string_view name, std::string_view content) const;
  /// Reads a file that a tool should have written in the folder. Throws SystemError if the file cannot be read.
  [[nodiscard]] std::string get(std::string_view name) const;
  [[nodiscard]] const std::atomic<bool>* interrupt() const { return interrupt_; }
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// Runs a tool in the folder, and returns what the tool printed. If the tool fails, throws SystemError with the
  /// tool's own error messages.
  std::string run(const Tool& tool, std::vector<std::string> arguments) const;
  /// Like run(), but reports the tool's failure in the Outcome. A tool that is missing or cannot start still causes a
  /// SystemError.
  [[nodiscard]] Outcome attempt(const Tool& tool, std::vector<std::string> arguments, const Launch& launch) const;

 private:
  std::filesystem::path folder_;
  const std::atomic<bool>* interrupt_;
};

}  // namespace axmed
