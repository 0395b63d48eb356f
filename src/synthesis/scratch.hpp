/// A scratch folder in which outside tools run. Their scripts name only files in it, under names of ours, so no text
/// from a user ever reaches a script or a command line; and they are started without a shell.
#pragma once

#include <atomic>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace axmed {

struct Tool {
  std::string_view program;
  std::string_view package;  ///< In Debian.
};

/// Throws SystemError, which names its package, if the tool is not on the PATH.
void require_tool(const Tool& tool);

class Scratch {
 public:
  /// Once `interrupt` is true, a tool that is running is ended, and Cancelled is thrown.
  explicit Scratch(const std::atomic<bool>* interrupt = nullptr);
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  void put(std::string_view name, std::string_view content) const;
  [[nodiscard]] std::string get(std::string_view name) const;
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// Returns all that the tool printed. Throws SystemError, with the tool's own words, if it fails.
  std::string run(const Tool& tool, std::vector<std::string> arguments) const;

 private:
  std::filesystem::path folder_;
  const std::atomic<bool>* interrupt_;
};

/// Throws SystemError with the lines of a tool's output that report errors, or else its last lines.
[[noreturn]] void tool_failed(const Tool& tool, std::string_view how, std::string_view output);

}  // namespace axmed
