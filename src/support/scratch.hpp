/// A scratch folder in which outside tools run. Their scripts name only files in it, under names of ours, so no text
/// from a user ever reaches a script or a command line; and they are started without a shell.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "support/tools.hpp"

namespace axmed {

struct Outcome {
  int status = 0;  ///< As waitpid has it.
  bool given_up = false;
  std::string output;

  [[nodiscard]] bool succeeded() const { return status == 0; }
  /// Such as "ended with status 1".
  [[nodiscard]] std::string ending() const;
};

struct Launch {
  const char* output_file = nullptr;  ///< In the folder, for standard output, if that is not to be in the outcome.
  bool in_callers_folder = false;
  std::function<bool()> give_up;  ///< Asked often. Once it says so, the tool is ended.
};

class Scratch {
 public:
  /// Once `interrupt` is true, a tool that is running is ended, and Cancelled is thrown.
  explicit Scratch(const std::atomic<bool>* interrupt = nullptr);
  /// Removes the folder, unless something has failed and AXMED_KEEP_SCRATCH is set.
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  void put(std::string_view name, std::string_view content) const;
  [[nodiscard]] std::string get(std::string_view name) const;
  [[nodiscard]] const std::atomic<bool>* interrupt() const { return interrupt_; }
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// Returns all that the tool printed. Throws SystemError, with the tool's own words, if it fails.
  std::string run(const Tool& tool, std::vector<std::string> arguments) const;
  /// Likewise, but a failure is only reported.
  [[nodiscard]] Outcome attempt(const Tool& tool, std::vector<std::string> arguments, const Launch& launch) const;

 private:
  std::filesystem::path folder_;
  const std::atomic<bool>* interrupt_;
};

}  // namespace axmed
