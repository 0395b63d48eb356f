#include "synthesis/scratch.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <span>
#include <sstream>
#include <thread>

#include "axmed/error.hpp"
#include "formats/files.hpp"
#include "formats/source.hpp"

namespace axmed {
namespace {

namespace fs = std::filesystem;

fs::path locate(const Tool& tool) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const fs::path candidate = fs::path(folder) / tool.program;
    std::error_code error;
    if (access(candidate.c_str(), X_OK) == 0 && fs::is_regular_file(candidate, error)) return fs::absolute(candidate);
  }
  throw SystemError(fmt::format("{} is not on the PATH; install the package {}", tool.program, tool.package));
}

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (std::string& string : strings) pointers.push_back(string.data());
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

void require_tool(const Tool& tool) { locate(tool); }

Scratch::Scratch(const std::atomic<bool>* interrupt) : interrupt_(interrupt) {
  std::error_code error;
  std::string name = fs::absolute(fs::temp_directory_path(error) / "axmed-XXXXXX", error).string();
  // Yosys hands paths on to ABC through a shell and a script, so the folder's own path must be a plain one.
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/._-";
  if (name.find_first_not_of(plain) != std::string::npos) name = "/tmp/axmed-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    throw SystemError(
        fmt::format("{}: cannot make a scratch folder: {}", name, std::generic_category().message(errno)));
  }
  folder_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

void Scratch::put(std::string_view name, std::string_view content) const { write_file(folder_ / name, content); }

std::string Scratch::get(std::string_view name) const {
  try {
    return read_file(folder_ / name, std::size_t{4} << 30);
  } catch (const InputError&) {
    throw SystemError(fmt::format("a tool ended well, but did not write {}", name));
  }
}

std::string Scratch::run(const Tool& tool, std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(), locate(tool).string());
  std::vector<std::string> environment{"TMPDIR=" + folder_.string(), "LC_ALL=C"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view setting = *entry;
    if (!setting.starts_with("TMPDIR=") && !setting.starts_with("LC_ALL=")) environment.emplace_back(setting);
  }
  const fs::path log = folder_ / "tool.log";
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder_.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  // In a group of its own, the tool can be ended together with those that it starts.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  if (interrupt_ != nullptr) posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t child = 0;
  const int error = posix_spawn(&child, arguments[0].c_str(), &actions, &attributes, pointers_to(arguments).data(),
                                pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  if (error != 0)
    throw SystemError(fmt::format("{} cannot start: {}", tool.program, std::generic_category().message(error)));

  int status = 0;
  for (pid_t ended = 0; ended != child;) {
    if (interrupt_ != nullptr) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
      if (interrupt_->load()) kill(-child, SIGKILL);
    }
    ended = waitpid(child, &status, interrupt_ != nullptr ? WNOHANG : 0);
    if (ended < 0 && errno != EINTR)
      throw SystemError(fmt::format("{} ran, but its exit status is lost", tool.program));
  }
  if (interrupt_ != nullptr && interrupt_->load()) throw Cancelled("interrupted");
  std::string output = read_file(log, std::size_t{1} << 30);
  if (WIFSIGNALED(status)) tool_failed(tool, fmt::format("was ended by signal {}", WTERMSIG(status)), output);
  if (WEXITSTATUS(status) != 0) tool_failed(tool, fmt::format("failed with status {}", WEXITSTATUS(status)), output);
  return output;
}

void tool_failed(const Tool& tool, std::string_view how, std::string_view output) {
  constexpr std::ptrdiff_t most_lines = 8;
  std::vector<std::string> lines;
  std::vector<std::string> errors;
  std::istringstream stream{std::string(output)};
  for (std::string line; std::getline(stream, line);) {
    if (line.empty()) continue;
    lines.push_back(printable(line.substr(0, 300)));
    if (line.find("ERROR") != std::string::npos || line.find("Error") != std::string::npos)
      errors.push_back(lines.back());
  }
  const auto shown = errors.empty() ? std::span(lines).last(std::min(most_lines, std::ssize(lines)))
                                    : std::span(errors).first(std::min(most_lines, std::ssize(errors)));
  throw SystemError(fmt::format("{} {}:\n  {}", tool.program, how, fmt::join(shown, "\n  ")));
}

}  // namespace axmed
