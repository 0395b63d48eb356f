/// Implements the scratch folder with mkdtemp(), and runs tools with posix_spawn(). A tool's output goes to the file
/// tool.log in the folder, which is read after the tool has ended.
#include "support/scratch.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <thread>

#include "axmed/error.hpp"
#include "support/files.hpp"

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())  // macOS gives a shared library no direct access to the variable.
#endif

namespace axmed {
namespace {

namespace fs = std::filesystem;

/// Whether the user has asked to keep the scratch folder after a failure.
bool keeps_failures() { return std::getenv("AXMED_KEEP_SCRATCH") != nullptr; }

/// Returns the null-terminated array of pointers that posix_spawn() takes for arguments and for the environment.
std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (std::string& string : strings) pointers.push_back(string.data());
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

Scratch::Scratch(const std::atomic<bool>* interrupt) : interrupt_(interrupt) {
  std::error_code error;
  std::string name = fs::absolute(fs::temp_directory_path(error) / "axmed-XXXXXX", error).string();
  // Yosys passes paths on to ABC through a shell and a script, so the folder's path must have no special characters. If
  // the system's temporary folder has any, /tmp is used instead.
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
  if (std::uncaught_exceptions() > 0 && keeps_failures()) return;
  fs::remove_all(folder_, ignored);
}

void Scratch::put(std::string_view name, std::string_view content) const {
  // write_file() would wait for the disk (fsync), which is not needed for a file that is soon deleted.
  std::ofstream file(folder_ / name, std::ios::binary);
  if (!(file << content).flush()) {
    throw SystemError(
        fmt::format("{}: cannot write: {}", (folder_ / name).string(), std::generic_category().message(errno)));
  }
}

std::string Scratch::get(std::string_view name) const {
  try {
    return read_file(folder_ / name, std::size_t{4} << 30);
  } catch (const InputError&) {
    throw SystemError(fmt::format("a tool ended well, but did not write {}", name));
  }
}

std::string Outcome::ending() const {
  if (WIFSIGNALED(status))
    return fmt::format("was ended by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
  return fmt::format("ended with status {}", WEXITSTATUS(status));
}

std::string Scratch::run(const Tool& tool, std::vector<std::string> arguments) const {
  Outcome outcome = attempt(tool, std::move(arguments), {});
  if (!outcome.succeeded())
    tool_failed(tool, outcome.ending() + (keeps_failures() ? " in " + folder_.string() : ""), outcome.output);
  return std::move(outcome.output);
}

Outcome Scratch::attempt(const Tool& tool, std::vector<std::string> arguments, const Launch& launch) const {
  // A tool that may have to be ended early is polled every 5 ms. Any other tool is simply waited for.
  const bool watched = interrupt_ != nullptr || launch.give_up;
  arguments.insert(arguments.begin(), require_tool(tool).string());
  std::vector<std::string> environment{"TMPDIR=" + folder_.string(), "LC_ALL=C"};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view setting = *entry;
    if (!setting.starts_with("TMPDIR=") && !setting.starts_with("LC_ALL=")) environment.emplace_back(setting);
  }
  const fs::path log = folder_ / "tool.log";
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (!launch.in_callers_folder) posix_spawn_file_actions_addchdir_np(&actions, folder_.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  if (launch.output_file != nullptr) {
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (folder_ / launch.output_file).c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
  }
  // A watched tool gets its own process group, so that it can be killed together with the processes that it starts.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  if (watched) posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t child = 0;
  const int error = posix_spawn(&child, arguments[0].c_str(), &actions, &attributes, pointers_to(arguments).data(),
                                pointers_to(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  if (error != 0)
    throw SystemError(fmt::format("{} cannot start: {}", tool.program, std::generic_category().message(error)));

  Outcome outcome;
  const auto interrupted = [&] { return interrupt_ != nullptr && interrupt_->load(); };
  for (pid_t ended = 0; ended != child;) {
    if (watched) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      outcome.given_up = outcome.given_up || (launch.give_up && launch.give_up());
      if (outcome.given_up || interrupted()) kill(-child, SIGKILL);
    }
    ended = waitpid(child, &outcome.status, watched ? WNOHANG : 0);
    if (ended < 0 && errno != EINTR)
      throw SystemError(fmt::format("{} ran, but its exit status is lost", tool.program));
  }
  if (interrupted()) throw Cancelled("interrupted");
  // Of a very long log, only the first max_text_bytes are kept.
  std::error_code unknown;
  outcome.output.resize(std::min<std::uintmax_t>(fs::file_size(log, unknown), max_text_bytes));
  std::ifstream(log).read(outcome.output.data(), std::ssize(outcome.output));
  return outcome;
}

}  // namespace axmed
