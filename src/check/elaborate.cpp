/// The real compilers read the design. They see its files only under names of ours, and of the user's other text only
/// what is a plain name or number.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "check/design.hpp"
#include "check/ghdl.hpp"
#include "formats/files.hpp"
#include "formats/source.hpp"
#include "synthesis/flow.hpp"

namespace axmed::check {
namespace {

namespace fs = std::filesystem;

constexpr Tool ghdl{"ghdl", "ghdl"};
constexpr std::string_view word_characters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

bool is_vhdl(const fs::path& path) { return extension_of(path) == ".vhd" || extension_of(path) == ".vhdl"; }

void require_plain(const std::string& text, std::string_view what, std::string_view also = "") {
  if (!text.empty() && text.find_first_not_of(std::string(word_characters) += also) == std::string::npos) return;
  throw InputError(fmt::format("'{}' cannot be {}: only letters, digits and underscores can", printable(text), what));
}

class Elaborator {
 public:
  Elaborator(const CheckParams& params, const HardwareInterface& interface)
      : params_(params), interface_(interface), scratch_(params.interrupt) {}

  GateDesign run() {
    const bool vhdl = is_vhdl(params_.files[0]);
    if (!interface_.top.empty()) require_plain(interface_.top, "the top's name");
    for (const auto& [name, value] : interface_.parameters) {
      require_plain(name, "a parameter's name");
      require_plain(value.starts_with('-') ? value.substr(1) : value, "a parameter's value", "'");
    }
    for (const fs::path& path : params_.files) {
      if (is_vhdl(path) != vhdl) throw InputError(path.string() + ": VHDL and Verilog cannot be mixed");
      add_file(path);
    }
    require_tool(yosys);
    vhdl ? from_vhdl() : from_verilog();
    GateDesign design = read_gates(scratch_.get("gates.json"), params_.files[0].string());
    for (Port& port : design.ports) port.is_signed = port.is_signed || (vhdl && declared_signed(text_, port.name));
    return design;
  }

 private:
  void add_file(const fs::path& path) {
    const Source source(read_file(path), path.string());
    const std::string number = fmt::to_string(names_.size());
    names_.push_back(fmt::format("given_{}_.{}", number, is_vhdl(path) ? "vhd" : "v"));
    // Yosys refuses a latch in always_comb, as a temporary in a loop makes. The proof deals with latches by itself.
    std::string text = source.text();
    for (std::size_t at = 0; !is_vhdl(path) && (at = text.find("always_comb", at)) != std::string::npos; ++at) {
      const auto in_word = [&](std::size_t i) {
        return i < text.size() && word_characters.find(text[i]) != std::string::npos;
      };
      if (!in_word(at - 1) && !in_word(at + 11)) text.replace(at, 11, "always @(*)");
    }
    scratch_.put(names_.back(), text);
    text_ += source.text();
    fs::create_directory_symlink(fs::absolute(path).parent_path(), scratch_.folder() / ("folder" + number));
    includes_ += " -Ifolder" + number;
  }

  /// Tries each dialect. If none will do, the error is the first's, with the user's own file names.
  void first_that_works(const Tool& tool, const std::vector<std::vector<std::string>>& attempts,
                        const char* output = nullptr) {
    std::string complaint;
    for (const std::vector<std::string>& arguments : attempts) {
      const Outcome outcome = scratch_.attempt(tool, arguments, {.output_file = output});
      if (outcome.succeeded()) return;
      if (complaint.empty()) complaint = outcome.output.empty() ? outcome.ending() : outcome.output;
    }
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const std::string own = params_.files[i].string();
      for (std::size_t at = 0; (at = complaint.find(names_[i], at)) != std::string::npos; at += own.size())
        complaint.replace(at, names_[i].size(), own);
    }
    throw InputError(fmt::format("{} cannot read the design:\n{}", tool.program, complaint.substr(0, 4000)));
  }

  /// Nothing is cleaned after the mapping to gates, as the wires that would go are the words that the proof needs.
  static std::vector<std::string> to_gates(const std::string& reading, const std::string& top) {
    return {"-q", "-p",
            fmt::format("{}; hierarchy -check {}; proc; flatten; opt_clean; memory -nordff; "
                        "async2sync t:$adff t:$aldff t:$dffsr t:$adffe; dffunmap; pmuxtree; opt_clean; techmap; "
                        "write_json gates.json",
                        reading, top)};
  }

  void from_verilog() {
    std::string top = interface_.top.empty() ? "-auto-top" : "-top " + interface_.top;
    if (!interface_.parameters.empty() && interface_.top.empty())
      throw InputError("to set a parameter, name the top module too");
    for (const auto& [name, value] : interface_.parameters) {
      int number = 0;
      const bool negative = value.starts_with('-') &&
                            std::from_chars(value.data(), value.data() + value.size(), number).ec == std::errc();
      top += fmt::format(" -chparam {} {}", name,
                         negative ? fmt::format("32'sh{:x}", static_cast<unsigned>(number)) : value);
    }
    std::vector<std::vector<std::string>> attempts;
    for (const char* dialect : {" -sv", ""}) {
      attempts.push_back(to_gates(fmt::format("read_verilog{}{}{} {}", interface_.top.empty() ? "" : " -defer", dialect,
                                              includes_, fmt::join(names_, " ")),
                                  top));
    }
    first_that_works(yosys, attempts);
  }

  void from_vhdl() {
    for (const std::string language : {"verilog", "raw-vhdl"}) {
      std::vector<std::vector<std::string>> attempts;
      for (const char* standard : {"--std=08", "--std=93c"}) {
        std::vector<std::string> arguments{"--synth",   standard,      "-fsynopsys",
                                           "-frelaxed", "--no-formal", "--out=" + language};
        for (const auto& [name, value] : interface_.parameters)
          arguments.push_back(fmt::format("-g{}={}", name, value));
        arguments.insert(arguments.end(), names_.begin(), names_.end());
        arguments.emplace_back("-e");
        if (!interface_.top.empty()) arguments.push_back(interface_.top);
        attempts.push_back(std::move(arguments));
      }
      first_that_works(ghdl, attempts, language.c_str());
    }
    scratch_.put("from_vhdl.v", mended_verilog(scratch_.get("verilog"), scratch_.get("raw-vhdl")));
    first_that_works(yosys, {to_gates("read_verilog from_vhdl.v", "-auto-top")});
  }

  const CheckParams& params_;
  const HardwareInterface& interface_;
  Scratch scratch_;
  std::vector<std::string> names_;
  std::string includes_;
  std::string text_;
};

}  // namespace

GateDesign elaborate(const CheckParams& params, const HardwareInterface& interface) {
  return Elaborator(params, interface).run();
}

}  // namespace axmed::check
