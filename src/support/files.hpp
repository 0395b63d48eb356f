/// Reading and writing whole files, and listing folders. write_file() and check_writable() are public, and are declared
/// in axmed/io.hpp.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "axmed/io.hpp"

namespace axmed {

/// The default limit on the size of a file that is read: 64 MiB.
inline constexpr std::size_t max_text_bytes = std::size_t{64} << 20;

/// Returns a file's content. Throws InputError if the file cannot be read, and LimitError if the file is longer than
/// `limit` bytes.
[[nodiscard]] std::string read_file(const std::filesystem::path& path, std::size_t limit = max_text_bytes);
/// Like read_file(), for the rest of an open stream. `name` identifies the stream in error messages.
[[nodiscard]] std::string read_stream(std::FILE* stream, const std::string& name, std::size_t limit = max_text_bytes);

/// Like write_file(), but leaves an existing file unchanged, even if another process has only just created that file.
void write_file_if_absent(const std::filesystem::path& path, std::string_view content);

/// Creates a folder for output files, and removes the folder again at the end if it is new and has stayed empty.
class OutputFolder {
 public:
  /// Does nothing for an empty path. Throws InputError if the folder cannot be created.
  explicit OutputFolder(const std::filesystem::path& folder);
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

 private:
  std::filesystem::path created_;
};

/// Whether two paths name the same file, which need not exist. An empty path and "-" name no file.
[[nodiscard]] bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b);

/// Returns the entries of a folder for which `wanted` is true, sorted by name, without hidden entries. Throws
/// InputError if the folder cannot be read.
[[nodiscard]] std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder,
                                                          bool (*wanted)(const std::filesystem::path&));

/// Returns a path's extension in lower case, including the dot, as in ".png".
[[nodiscard]] std::string extension_of(const std::filesystem::path& path);

}  // namespace axmed
