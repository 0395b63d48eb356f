/// Implements finding an external tool on the PATH, asking for its version or its help, and reporting its failure.
#include "support/tools.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <span>
#include <sstream>

#include "axmed/error.hpp"
#include "support/scratch.hpp"
#include "support/source.hpp"

namespace axmed {

std::filesystem::path require_tool(const Tool& tool) {
  const char* path = tool.program.find('/') != std::string_view::npos ? "." : std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path candidate = std::filesystem::path(folder) / tool.program;
    std::error_code error;
    if (access(candidate.c_str(), X_OK) == 0 && std::filesystem::is_regular_file(candidate, error))
      return std::filesystem::absolute(candidate);
  }
  throw SystemError(fmt::format("{} is not on the PATH; install the package {}", tool.program, tool.package));
}

bool is_installed(const Tool& tool) {
  try {
    require_tool(tool);
  } catch (const SystemError&) {
    return false;
  }
  return true;
}

std::string version_of(const Tool& tool) {
  if (!is_installed(tool)) return "";
  const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(5);
  const Launch launch{.give_up = [&] { return std::chrono::steady_clock::now() > end; }};
  const std::string output = Scratch().attempt(tool, {std::string(tool.version_flag)}, launch).output;
  // The version is the first run of digits and dots that has a dot before its last character.
  for (std::size_t at = 0; (at = output.find_first_of("0123456789", at)) != std::string::npos;) {
    std::string number = output.substr(at, output.find_first_not_of("0123456789.", at) - at);
    if (number.find('.') < number.size() - 1) return number;
    at += number.size();
  }
  return "";
}

std::string name_and_version(const Tool& tool) {
  const std::string version = version_of(tool);
  return std::string(tool.program) + (version.empty() ? "" : " " + version);
}

std::string yosys_help(const Scratch& scratch, std::string_view command) {
  const std::string script = fmt::format("tee -q -o help help {}", command);
  if (!is_installed(yosys) || !scratch.attempt(yosys, {"-q", "-p", script}, {}).succeeded()) return "";
  const std::string help = scratch.get("help");
  return help.find("No such command") == std::string::npos ? help : "";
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
  throw SystemError(fmt::format("{} {}:\n  {}", name_and_version(tool), how, fmt::join(shown, "\n  ")));
}

}  // namespace axmed
