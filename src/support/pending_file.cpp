/// Implements PendingFile, with care for symbolic links, devices, pipes and the owner of a file that is replaced.
#include "support/pending_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>
#include <utility>

#include "axmed/error.hpp"

namespace axmed {
namespace {

namespace fs = std::filesystem;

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

}  // namespace

PendingFile::PendingFile(const fs::path& path) : name_(path.string()), target_(followed(path)) {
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
    descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  require(descriptor_ >= 0);
  if (!exists) return;
  // The replacement should have the old file's owner, group and permissions.
  keeps_owner_ = fchown(descriptor_, old.st_uid, old.st_gid) == 0;
  fchmod(descriptor_, old.st_mode & (keeps_owner_ ? 07777 : 0600));
}

PendingFile::~PendingFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void PendingFile::append(std::string_view content) {
  while (!content.empty()) {
    const ssize_t written = write(descriptor_, content.data(), content.size());
    require(written >= 0 || errno == EINTR);
    if (written > 0) content.remove_prefix(written);
  }
}

void PendingFile::commit(bool replace) {
  if (temporary_.empty()) return;
  require(fsync(descriptor_) == 0);
  // Unlike rename(), link() fails if the target exists. On a file system without hard links, renaming is the best
  // that can be done.
  if (!replace && (link(temporary_.c_str(), target_.c_str()) == 0 || errno == EEXIST)) return;
  if (!keeps_owner_) return overwrite();
  require(rename(temporary_.c_str(), target_.c_str()) == 0);
  temporary_.clear();
}

/// Copies the content into the existing file in place. This is the fallback when the temporary file could not be given
/// the old file's owner and group, so that renaming would change them. Writing the temporary file has shown that the
/// disk has room. The copy runs from the end backwards, so that shortening the temporary file frees that room piece by
/// piece.
void PendingFile::overwrite() {
  const int copy = std::exchange(descriptor_, open(target_.c_str(), O_WRONLY | O_CLOEXEC));
  const off_t size = lseek(copy, 0, SEEK_END);
  std::string piece(std::size_t{1} << 20, '\0');
  bool copied = descriptor_ >= 0 && size >= 0;
  for (off_t end = size, begin = 0; copied && end > 0; end = begin) {
    begin = std::max<off_t>(end - std::ssize(piece), 0);
    copied = pread(copy, piece.data(), end - begin, begin) == end - begin && ftruncate(copy, begin) == 0 &&
             pwrite(descriptor_, piece.data(), end - begin, begin) == end - begin;
  }
  close(copy);
  require(copied && ftruncate(descriptor_, size) == 0 && fsync(descriptor_) == 0);
}

void PendingFile::require(bool success) const {
  if (!success) throw SystemError(fmt::format("{}: cannot write: {}", name_, std::generic_category().message(errno)));
}

}  // namespace axmed
