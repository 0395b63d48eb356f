/// Implements reading files with a size limit, and writing files safely: where possible, the content goes to a
/// temporary file that then replaces the target in one step, so that a failure leaves an older file intact.
#include "support/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <memory>
#include <system_error>
#include <utility>

#include "axmed/error.hpp"
#include "support/large.hpp"

namespace axmed {
namespace {

namespace fs = std::filesystem;

std::string last_error() { return std::generic_category().message(errno); }

[[noreturn]] void too_long(const std::string& name, std::size_t limit) {
  throw LimitError(fmt::format("{}: the file is longer than the limit of {} MiB", name, limit >> 20));
}

/// Returns the canonical path of the folder that contains `path`, or an empty path on failure.
fs::path folder_of(const fs::path& path) {
  std::error_code ignored;
  return fs::canonical(fs::absolute(path, ignored).parent_path(), ignored);
}

/// Whether a path names an open file descriptor, as /dev/fd/1 and /proc/self/fd/1 do.
bool names_descriptor(const fs::path& path) {
  const fs::path folder = folder_of(path);
  return folder.filename() == "fd" && (folder.string().starts_with("/proc/") || folder == "/dev/fd");
}

/// Follows a chain of up to 40 symbolic links to its end, but stops at a link that names an open file descriptor.
fs::path followed(fs::path path) {
  std::error_code ignored;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, ignored) && !names_descriptor(path); ++hops) {
    path = path.parent_path() / fs::read_symlink(path, ignored);
  }
  return path;
}

/// A file that is being written. The content normally goes to a temporary file beside the target, and commit() puts
/// that file in place. Without a commit, the destructor removes the temporary file, so that nothing is left behind.
/// Failures throw SystemError.
class PendingFile {
 public:
  explicit PendingFile(const fs::path& path) : name_(path.string()), target_(followed(path)) {
    struct stat old {};
    const bool exists = stat(path.c_str(), &old) == 0;
    // A device, a pipe or an open descriptor cannot be replaced, so it is written to directly. A descriptor of this
    // process (`ours`) is duplicated, so that writing continues from its current position.
    if (exists && (!S_ISREG(old.st_mode) || names_descriptor(target_))) {
      const bool ours = folder_of(target_) == folder_of("/dev/fd/0");
      descriptor_ = ours ? fcntl(std::stoi(target_.filename()), F_DUPFD_CLOEXEC, 0)
                         : open(path.c_str(), O_WRONLY | O_CLOEXEC | (S_ISREG(old.st_mode) ? O_APPEND : 0));
      require(descriptor_ >= 0);
      return;
    }
    require(exists ? access(path.c_str(), W_OK) == 0 : errno == ENOENT && !path.empty());
    static std::atomic<unsigned> serial;
    do {
      temporary_ = target_.parent_path() / fmt::format(".axmed-{}-{}.tmp", getpid(), serial++);
      descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor_ < 0 && errno == EEXIST);
    require(descriptor_ >= 0);
    if (!exists) return;
    // The replacement should have the old file's owner, group and permissions.
    keeps_owner_ = fchown(descriptor_, old.st_uid, old.st_gid) == 0;
    fchmod(descriptor_, old.st_mode & (keeps_owner_ ? 07777 : 0600));
  }

  ~PendingFile() {
    if (descriptor_ >= 0) close(descriptor_);
    if (!temporary_.empty()) unlink(temporary_.c_str());
  }

  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  /// Whether the content goes to a temporary file, instead of directly to the target.
  [[nodiscard]] bool is_copy() const { return !temporary_.empty(); }

  void append(std::string_view content) {
    while (!content.empty()) {
      const ssize_t written = write(descriptor_, content.data(), content.size());
      require(written >= 0 || errno == EINTR);
      if (written > 0) content.remove_prefix(written);
    }
  }

  /// Writes `content`, and moves the temporary file, if there is one, to the target. Without `replace`, a file that
  /// already exists at the target is left alone.
  void commit(std::string_view content, bool replace) {
    append(content);
    if (temporary_.empty()) return;
    require(fsync(descriptor_) == 0);
    // Unlike rename(), link() fails if the target exists. On a file system without hard links, renaming is the best
    // that can be done.
    if (!replace && (link(temporary_.c_str(), target_.c_str()) == 0 || errno == EEXIST)) return;
    if (!keeps_owner_) return overwrite(content);
    require(rename(temporary_.c_str(), target_.c_str()) == 0);
    temporary_.clear();
  }

 private:
  /// Writes `content` into the existing file in place. This is the fallback when the temporary file could not be given
  /// the old file's owner and group, so that renaming would change them. Writing the temporary file has shown that the
  /// disk has room, and truncating that file first frees the room again.
  void overwrite(std::string_view content) {
    require(ftruncate(descriptor_, 0) == 0);
    close(std::exchange(descriptor_, open(target_.c_str(), O_WRONLY | O_CLOEXEC)));
    require(descriptor_ >= 0);
    append(content);
    require(ftruncate(descriptor_, static_cast<off_t>(content.size())) == 0 && fsync(descriptor_) == 0);
  }

  void require(bool success) const {
    if (!success) throw SystemError(fmt::format("{}: cannot write: {}", name_, last_error()));
  }

  std::string name_;    ///< The path as the caller gave it, for messages.
  fs::path target_;     ///< The path after following symbolic links.
  fs::path temporary_;  ///< Empty when the target is written directly, and after the rename.
  int descriptor_ = -1;
  bool keeps_owner_ = true;  ///< False if the temporary file could not get the old file's owner and group.
};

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

void write_file(const fs::path& path, std::string_view content) { PendingFile(path).commit(content, true); }

void write_file_if_absent(const fs::path& path, std::string_view content) { PendingFile(path).commit(content, false); }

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
