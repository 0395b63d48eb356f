/// Writes a file so that it appears whole or not at all.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace axmed {

/// A file that is being written. The content normally goes to a temporary file beside the target, and commit() puts
/// that file in place. Without a commit, the destructor removes the temporary file, so that nothing is left behind.
/// Failures throw SystemError.
class PendingFile {
 public:
  explicit PendingFile(const std::filesystem::path& path);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  /// Whether the content goes to a temporary file, instead of directly to the target.
  [[nodiscard]] bool is_copy() const { return !temporary_.empty(); }
  /// The open file. If is_copy() is true, it may be read and written at any offset.
  [[nodiscard]] int descriptor() const { return descriptor_; }

  void append(std::string_view content);
  /// Moves the temporary file, if there is one, to the target. Without `replace`, a file that already exists at the
  /// target is left alone.
  void commit(bool replace = true);
  /// Throws SystemError, with the file's name and the text for errno, unless `success` is true.
  void require(bool success) const;

 private:
  void overwrite();

  std::string name_;                 ///< The path as the caller gave it, for messages.
  std::filesystem::path target_;     ///< The path after following symbolic links.
  std::filesystem::path temporary_;  ///< Empty when the target is written directly, and after the rename.
  int descriptor_ = -1;
  bool keeps_owner_ = true;  ///< False if the temporary file could not get the old file's owner and group.
};

}  // namespace axmed
