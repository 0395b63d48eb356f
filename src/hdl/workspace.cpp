/// Copies the user's files to the scratch folder, and translates between the user's file names and the scratch names.
#include "hdl/workspace.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "support/files.hpp"
#include "support/source.hpp"

namespace axmed::check {
namespace {

bool names_vhdl(const std::filesystem::path& path) {
  return extension_of(path) == ".vhd" || extension_of(path) == ".vhdl";
}

void require_plain(const std::string& text, std::string_view what, std::string_view also = "") {
  if (is_plain(text, also)) return;
  throw InputError(fmt::format("'{}' cannot be {}: only letters, digits and underscores can", printable(text), what));
}

}  // namespace

bool is_plain(std::string_view text, std::string_view also) {
  const std::string allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_" + std::string(also);
  return !text.empty() && text.find_first_not_of(allowed) == std::string::npos;
}

Workspace::Workspace(const CheckParams& check_params, HardwareInterface given)
    : params(check_params),
      interface(std::move(given)),
      scratch(params.interrupt),
      is_vhdl(names_vhdl(params.files[0])) {
  if (!interface.top.empty()) require_plain(interface.top, "the top's name");
  for (const auto& [name, value] : interface.parameters) {
    require_plain(name, "a parameter's name");
    require_plain(value.starts_with('-') ? value.substr(1) : value, "a parameter's value", "'");
  }
  for (const std::filesystem::path& path : params.files) {
    if (names_vhdl(path) != is_vhdl)
      throw InputError(path.string() +
                       ": VHDL and Verilog cannot be mixed, which is a limit of the tools. Check the part that has "
                       "the median by itself, or make Verilog of the VHDL with 'ghdl --synth --out=verilog'");
    const std::string folder = fmt::format("folder{}", names.size());
    names.push_back(scratch_name(names.size()));
    texts.push_back(Source(read_file(path), path.string()).text());
    scratch.put(names.back(), texts.back());
    std::filesystem::create_directory_symlink(std::filesystem::absolute(path).parent_path(), scratch.folder() / folder);
    includes.push_back("-I" + folder);
  }
}

std::string Workspace::scratch_name(std::size_t file) const {
  return fmt::format("given_{}_.{}", file, is_vhdl ? "vhd" : "v");
}

std::string Workspace::in_users_words(std::string message) const {
  const auto rename = [&](const std::string& ours, const std::string& own) {
    for (std::size_t at = 0; (at = message.find(ours, at)) != std::string::npos; at += own.size())
      message.replace(at, ours.size(), own);
  };
  for (std::size_t i = 0; i < params.files.size(); ++i) {
    rename(scratch_name(i), params.files[i].string());
    rename(fmt::format("folder{}/", i), (params.files[i].parent_path() / "").string());
  }
  rename("parameters.v:1", "`parameter`");
  rename("from_vhdl.v:", "in what GHDL made of " + params.files[0].string() + ", line ");
  return message;
}

std::string Workspace::with_parameters(const std::string& module) const {
  Arguments settings;
  for (const auto& [name, value] : interface.parameters) settings.push_back(fmt::format(".{}({})", name, value));
  return settings.empty() ? module : fmt::format("{} #({})", module, fmt::join(settings, ", "));
}

Arguments Workspace::ghdl_command(const char* command, std::initializer_list<Arguments> parts) const {
  Arguments arguments{command, "--std=" + vhdl_standard, "-fsynopsys", "-frelaxed"};
  for (const Arguments& part : parts) arguments.insert(arguments.end(), part.begin(), part.end());
  return arguments;
}

Arguments Workspace::generics() const {
  Arguments flags;
  for (const auto& [name, value] : interface.parameters) flags.push_back(fmt::format("-g{}={}", name, value));
  return flags;
}

}  // namespace axmed::check
