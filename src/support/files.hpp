/// Reading and writing whole files.
#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "axmed/io.hpp"

namespace axmed {

inline constexpr std::size_t max_text_bytes = std::size_t{64} << 20;

/// Throws InputError if the file cannot be read, and LimitError if it is longer than `limit`.
[[nodiscard]] std::string read_file(const std::filesystem::path& path, std::size_t limit = max_text_bytes);
[[nodiscard]] std::string read_stream(std::FILE* stream, const std::string& name, std::size_t limit = max_text_bytes);

/// Like write_file, but leaves a file that is there already, even if another process has just made it.
void write_file_if_absent(const std::filesystem::path& path, std::string_view content);

/// The wanted files of a folder, in order of name, without hidden ones.
[[nodiscard]] std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder,
                                                          bool (*wanted)(const std::filesystem::path&));

/// In lower case, with its dot.
[[nodiscard]] std::string extension_of(const std::filesystem::path& path);

}  // namespace axmed
