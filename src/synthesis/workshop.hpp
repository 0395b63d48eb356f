/// A scratch folder in which outside tools run. Their scripts name only files in it, under names of ours, so no text
/// from a user ever reaches a script or a command line; and they are started without a shell.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace axmed {

struct Tool {
  std::string_view program;
  std::string_view package;  ///< In Debian.
};

class Workshop {
 public:
  /// Throws SystemError if one of the tools is not on the PATH.
  explicit Workshop(const std::vector<Tool>& tools);
  ~Workshop();
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;

  void put(std::string_view name, std::string_view content) const;
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// Returns all that the tool printed. Throws SystemError, with the tool's own words, if it fails.
  std::string run(const Tool& tool, std::vector<std::string> arguments) const;

 private:
  std::filesystem::path folder_;
};

/// Throws SystemError with the lines of a tool's output that report errors, or else its last lines.
[[noreturn]] void tool_failed(const Tool& tool, std::string_view how, std::string_view output);

}  // namespace axmed
