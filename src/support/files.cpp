/// Implements reading whole files with a size limit, writing them through PendingFile, and listing folders.
#include "support/files.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <system_error>

#include "axmed/error.hpp"
#include "support/large.hpp"
#include "support/pending_file.hpp"

namespace axmed {
namespace {

namespace fs = std::filesystem;

std::string last_error() { return std::generic_category().message(errno); }

[[noreturn]] void too_long(const std::string& name, std::size_t limit) {
  throw LimitError(fmt::format("{}: the file is longer than the limit of {} MiB", name, limit >> 20));
}

}  // namespace

std::string read_stream(std::FILE* stream, const std::string& name, std::size_t limit) {
  std::string content;
  if (struct stat file{}; fstat(fileno(stream), &file) == 0)
    reserve_large(content, std::min<std::size_t>(file.st_size, limit));
  std::array<char, 1 << 16> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stream)) {
    if (content.size() + count > limit) too_long(name, limit);
    content.append(buffer.data(), count);
  }
  if (std::ferror(stream) != 0) throw InputError(fmt::format("{}: cannot read: {}", name, last_error()));
  return content;
}

std::string read_file(const fs::path& path, std::size_t limit) {
  std::error_code unknown;
  if (const auto size = fs::file_size(path, unknown); !unknown && size > limit) too_long(path.string(), limit);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) throw InputError(fmt::format("{}: cannot read: {}", path.string(), last_error()));
  return read_stream(file.get(), path.string(), limit);
}

void write_file(const fs::path& path, std::string_view content) {
  PendingFile file(path);
  file.append(content);
  file.commit();
}

void write_file_if_absent(const fs::path& path, std::string_view content) {
  PendingFile file(path);
  file.append(content);
  file.commit(false);
}

void check_writable(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_fifo(path, ignored)) return;  // Opening and closing a pipe would end its reader's input.
  PendingFile file(path);
  if (file.is_copy()) file.append(std::string(std::size_t{1} << 13, '\n'));  // Detects a full disk.
}

OutputFolder::OutputFolder(const fs::path& folder) {
  std::error_code error;
  if (!folder.empty() && fs::create_directories(folder, error)) created_ = folder;
  if (error) throw InputError(fmt::format("{}: cannot create the folder: {}", folder.string(), error.message()));
}

OutputFolder::~OutputFolder() {
  std::error_code not_empty;
  fs::remove(created_, not_empty);
}

bool is_same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  return a != "-" && !a.empty() &&
         fs::weakly_canonical(fs::absolute(a, ignored), ignored) ==
             fs::weakly_canonical(fs::absolute(b, ignored), ignored);
}

std::vector<fs::path> files_in(const fs::path& folder, bool (*wanted)(const fs::path&)) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (const fs::path& path : fs::directory_iterator(folder, error)) {
    if (wanted(path) && !path.filename().string().starts_with('.')) paths.push_back(path);
  }
  if (error) throw InputError(fmt::format("{}: cannot read the folder: {}", folder.string(), error.message()));
  std::ranges::sort(paths);
  return paths;
}

std::string extension_of(const fs::path& path) {
  std::string extension = path.extension().string();
  for (char& c : extension) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return extension;
}

}  // namespace axmed
