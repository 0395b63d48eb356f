/// The real compilers read the design. They see its files only under names of ours, and of the user's other text only
/// what is a plain name or number.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <sstream>
#include <utility>

#include "check/elaborate.hpp"
#include "check/ghdl.hpp"
#include "check/logic.hpp"
#include "check/verilog_text.hpp"
#include "support/files.hpp"
#include "support/scratch.hpp"
#include "support/source.hpp"

namespace axmed::check {
namespace {

namespace fs = std::filesystem;

constexpr Tool ghdl{"ghdl", "ghdl"};
constexpr std::string_view word_characters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

/// However little time is allowed for a step, the tools get this much to start in.
constexpr double least_seconds = 1;

/// Yosys's pmuxtree drops the default of a selection if that is x. This takes it out of the selection first.
constexpr std::string_view keep_defaults = R"((* techmap_celltype = "$pmux" *)
module keep_default #(parameter WIDTH = 1, S_WIDTH = 1)
    (input [WIDTH-1:0] A, input [WIDTH*S_WIDTH-1:0] B, input [S_WIDTH-1:0] S, output [WIDTH-1:0] Y);
  wire [WIDTH-1:0] selected;
  \$pmux #(.WIDTH(WIDTH), .S_WIDTH(S_WIDTH)) cases (.A({WIDTH{1'bx}}), .B(B), .S(S), .Y(selected));
  assign Y = |S ? selected : A;
endmodule
)";

/// What the tools say of code that is right but beyond them, and the edit that gets past it.
constexpr std::array<std::pair<std::string_view, std::string_view>, 4> known_limits{{
    {"OP_CAST",
     "it reads neither an assignment pattern, '{...}, nor every cast. Assign the elements one by one, or in a loop"},
    {"for-loop is not constant",
     "a loop's bounds must be constants. Make the variable in them a parameter or a localparam"},
    {"unhandled IIR_PREDEFINED_ARRAY_",
     "of plain vectors it compares only with <, = and /=. Write unsigned(a) <= unsigned(b), with ieee.numeric_std"},
    {"unexpected '['",
     "it takes no unpacked array as a port. Make the port a packed vector, or name a module within with `top`"},
}};

using Arguments = std::vector<std::string>;

bool is_vhdl(const fs::path& path) { return extension_of(path) == ".vhd" || extension_of(path) == ".vhdl"; }

void require_plain(const std::string& text, std::string_view what, std::string_view also = "") {
  if (!text.empty() && text.find_first_not_of(std::string(word_characters) += also) == std::string::npos) return;
  throw InputError(fmt::format("'{}' cannot be {}: only letters, digits and underscores can", printable(text), what));
}

class Elaborator {
 public:
  Elaborator(const CheckParams& params, const HardwareInterface& interface)
      : params_(params),
        interface_(interface),
        scratch_(params.interrupt),
        deadline_(params, least_seconds),
        last_deadline_(params, least_seconds_to_compile) {}

  GateDesign run() {
    const bool vhdl = is_vhdl(params_.files[0]);
    if (!interface_.top.empty()) require_plain(interface_.top, "the top's name");
    for (const auto& [name, value] : interface_.parameters) {
      require_plain(name, "a parameter's name");
      require_plain(value.starts_with('-') ? value.substr(1) : value, "a parameter's value", "'");
    }
    for (const fs::path& path : params_.files) {
      if (is_vhdl(path) != vhdl)
        throw InputError(path.string() +
                         ": VHDL and Verilog cannot be mixed, which is a limit of the tools. Check the part that has "
                         "the median by itself, or make Verilog of the VHDL with 'ghdl --synth --out=verilog'");
      add_file(path);
    }
    require_tool(yosys);
    return vhdl ? from_vhdl() : from_verilog();
  }

 private:
  [[nodiscard]] std::string scratch_name(std::size_t file) const {
    return fmt::format("given_{}_.{}", file, is_vhdl(params_.files[file]) ? "vhd" : "v");
  }

  void add_file(const fs::path& path) {
    const Source source(read_file(path), path.string());
    const std::string number = fmt::to_string(names_.size());
    names_.push_back(scratch_name(names_.size()));
    // Yosys refuses a latch in always_comb, as a temporary in a loop makes. The proof deals with latches by itself.
    std::string text = source.text();
    for (std::size_t at = 0; !is_vhdl(path) && (at = text.find("always_comb", at)) != std::string::npos; ++at) {
      const auto in_word = [&](std::size_t i) {
        return i < text.size() && word_characters.find(text[i]) != std::string::npos;
      };
      if (!in_word(at - 1) && !in_word(at + 11)) text.replace(at, 11, "always @(*)");
    }
    texts_.push_back(text);
    if (is_vhdl(path)) scratch_.put(names_.back(), text);
    fs::create_directory_symlink(fs::absolute(path).parent_path(), scratch_.folder() / ("folder" + number));
    includes_ += " -Ifolder" + number;
  }

  /// What the tool printed, if it succeeds.
  std::optional<std::string> attempt(const Tool& tool, const Arguments& arguments, const char* output = nullptr) {
    // What is elaborated takes a time in proportion to its size to become gates.
    const auto late = [&] {
      return deadline_.passed() && (last_deadline_.passed() || !fs::exists(scratch_.folder() / "elaborated"));
    };
    const Outcome outcome = scratch_.attempt(tool, arguments, {.output_file = output, .give_up = late});
    if (outcome.succeeded()) return outcome.output;
    if (outcome.given_up) {
      throw Cancelled(
          fmt::format("{}: {} did not elaborate the design in {:g} s; look for a loop without end, or raise `time`",
                      params_.files[0].string(), tool.program,
                      std::max(params_.seconds, last_deadline_.passed() ? least_seconds_to_compile : least_seconds)));
    }
    if (complaint_.empty()) complaint_ = outcome.output.empty() ? outcome.ending() : outcome.output;
    return std::nullopt;
  }

  /// With the user's own file names.
  [[noreturn]] void complain(const Tool& tool) {
    const auto rename = [&](const std::string& ours, const std::string& own) {
      for (std::size_t at = 0; (at = complaint_.find(ours, at)) != std::string::npos; at += own.size())
        complaint_.replace(at, ours.size(), own);
    };
    for (std::size_t i = 0; i < params_.files.size(); ++i) {
      rename(scratch_name(i), params_.files[i].string());
      rename(fmt::format("folder{}/", i), (params_.files[i].parent_path() / "").string());
    }
    rename("parameters.v:1", "`parameter`");
    rename("from_vhdl.v:", "in what GHDL made of " + params_.files[0].string() + ", line ");
    std::string advice = "If your own tools accept the code, this is a limit of " + std::string(tool.program);
    for (const auto& [words, limit] : known_limits) {
      if (complaint_.find(words) != std::string::npos)
        advice = fmt::format("This is a limit of {}: {}", tool.program, limit);
    }
    if (const std::string& top = interface_.top;
        !units_.empty() &&
        (top.empty() ? units_.size() > 1
                     : std::ranges::count(units_, is_vhdl(params_.files[0]) ? lower_case(top) : top) == 0))
      advice = fmt::format("{}The modules that `top` can name are: {}", top.empty() ? advice + ". " : "",
                           fmt::join(units_, ", "));
    throw InputError(
        fmt::format("{} cannot read the design:\n{}\n{}", tool.program,
                    complaint_.substr(0, std::min<std::size_t>(complaint_.find_last_not_of('\n') + 1, 4000)), advice));
  }

  /// An x is kept, where synthesis would replace it by whatever suits it. Nothing is cleaned after the mapping to
  /// gates, as the wires that would go are the words that the proof needs.
  std::optional<GateDesign> to_gates(const std::string& reading) {
    scratch_.put("defaults.v", keep_defaults);
    const std::string script = fmt::format(
        "logger -werror Driver-driver; {}; tee -o elaborated log; proc -norom -noopt; flatten; opt_clean; opt_expr "
        "-keepdc; opt_clean; memory -nordff; "
        "async2sync t:$adff t:$aldff t:$dffsr t:$adffe; dffunmap; techmap -max_iter 1 -map defaults.v; pmuxtree; "
        "opt_clean; techmap; write_json gates.json",
        reading);
    if (!attempt(yosys, {"-q", "-p", script})) return std::nullopt;
    return read_gates(scratch_.get("gates.json"), params_.files[0].string());
  }

  GateDesign from_verilog() {
    const std::string& top = interface_.top;
    if (!interface_.parameters.empty() && top.empty()) throw InputError("to set a parameter, name the top module too");
    std::string choice = top.empty() ? "-auto-top" : "-top " + top;
    std::string ours;
    // An instance sets the parameters, since Yosys's own flag for that loses their signs.
    if (!interface_.parameters.empty()) {
      Arguments settings;
      for (const auto& [name, value] : interface_.parameters) settings.push_back(fmt::format(".{}({})", name, value));
      ours += fmt::format("module axmed_setter; {} #({}) top(); endmodule\n", top, fmt::join(settings, ", "));
      choice = "-top axmed_setter; delete axmed_setter; hierarchy -auto-top";
    }
    scratch_.put("parameters.v", ours);
    units_ = modules_in(texts_);
    for (std::vector<std::string> tried; std::exchange(tried, texts_) != texts_; set_aside()) {
      complaint_.clear();
      // None of the user's own tools defines that macro.
      for (std::size_t i = 0; i < names_.size(); ++i) scratch_.put(names_[i], "`undef YOSYS " + texts_[i]);
      for (const char* dialect : {" -sv", ""}) {
        if (auto design = to_gates(fmt::format("read_verilog -noblackbox{}{}{} parameters.v {}; hierarchy {}",
                                               top.empty() ? "" : " -defer", dialect, includes_, fmt::join(names_, " "),
                                               choice))) {
          if (!top.empty()) design->top = top;
          return std::move(*design);
        }
      }
    }
    complain(yosys);
  }

  /// What may have kept Yosys from the design: modules that the top does not use, and files that others include.
  void set_aside() {
    if (std::ranges::count(units_, interface_.top) > 0) blank_unused_modules(texts_, interface_.top);
    for (const std::string& text : std::vector(texts_)) {
      for (const std::string& name : includes_in(text)) {
        for (std::size_t i = 0; i < names_.size() * names_.size(); ++i) {
          std::error_code absent;
          if (fs::equivalent(params_.files[i / names_.size()].parent_path() / name, params_.files[i % names_.size()],
                             absent))
            texts_[i % names_.size()].clear();
        }
      }
    }
  }

  /// Likewise for GHDL: files that it cannot even parse, unless they may have an architecture of the others' entities.
  bool set_aside_vhdl() {
    std::string entities;
    Arguments parsed;
    for (const std::string& name : names_) {
      const std::optional<std::string> units = run_ghdl("-i", {{name}}) ? run_ghdl("-f", {{name}}) : std::nullopt;
      if (units) parsed.push_back(name);
      entities += lower_case(units.value_or(""));
    }
    std::istringstream lines(entities);
    units_.clear();
    for (std::string kind, name; lines >> kind >> name; lines.ignore(1 << 20, '\n')) {
      if (kind == "entity") units_.push_back(name);
    }
    for (std::size_t i = 0; i < texts_.size(); ++i) {
      std::istringstream words(std::ranges::count(parsed, scratch_name(i)) == 0 ? lower_case(texts_[i]) : "");
      for (std::string before, word; words >> word; before = word) {
        if (before == "of" && std::ranges::count(units_, word) > 0) return false;
      }
    }
    return !interface_.top.empty() && !parsed.empty() && std::exchange(names_, parsed) != parsed;
  }

  std::optional<std::string> run_ghdl(const char* command, std::initializer_list<Arguments> parts,
                                      const char* output = nullptr) {
    Arguments arguments{command, "--std=" + standard_, "-fsynopsys", "-frelaxed"};
    for (const Arguments& part : parts) arguments.insert(arguments.end(), part.begin(), part.end());
    return attempt(ghdl, arguments, output);
  }

  /// VHDL binds an entity to the architecture that was analysed last. So where there is a choice, every file is
  /// analysed, in the order given as far as its needs allow. Otherwise GHDL analyses only what the top uses.
  /// Returns the arguments that name the top.
  std::optional<Arguments> make_library() {
    const std::optional<std::string> units = run_ghdl("-f", {names_});
    std::istringstream lines(units.value_or(""));
    std::set<std::string> entities;
    bool choice = false;
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with("architecture "))
        choice |= !entities.insert(lower_case(line.substr(line.find(" of ")))).second;
    }
    Arguments top(interface_.top.empty() ? 0 : 1, interface_.top);
    if (!choice) {
      if (!units || !run_ghdl("-i", {names_})) return std::nullopt;
      top.insert(top.begin(), "-e");
      top.insert(top.begin(), names_.begin(), names_.end());
      return top;
    }
    const std::string earlier = complaint_;
    for (Arguments left = names_; !left.empty(); complaint_ = earlier) {
      const auto done =
          std::ranges::find_if(left, [&](const auto& name) { return run_ghdl("-a", {{name}}).has_value(); });
      if (done == left.end()) return std::nullopt;
      left.erase(done);
    }
    if (!top.empty()) return top;
    const std::optional<std::string> found = run_ghdl("--find-top", {});
    return found ? std::optional(Arguments{found->substr(0, found->find('\n'))}) : std::nullopt;
  }

  GateDesign from_vhdl() {
    Arguments generics;
    for (const auto& [name, value] : interface_.parameters) generics.push_back(fmt::format("-g{}={}", name, value));
    const auto works = [&](const char* standard) {
      standard_ = standard;
      const std::optional<Arguments> top = make_library();
      return top && std::ranges::all_of(Arguments{"verilog", "raw-vhdl"}, [&](const std::string& language) {
               return run_ghdl("--synth", {{"--no-formal", "--out=" + language}, generics, *top}, language.c_str())
                   .has_value();
             });
    };
    if (!works("08") && !works("93c") && !(set_aside_vhdl() && (works("08") || works("93c")))) complain(ghdl);
    units_.clear();
    complaint_.clear();
    scratch_.put("from_vhdl.v", mended_verilog(scratch_.get("verilog"), scratch_.get("raw-vhdl")));
    std::optional<GateDesign> design = to_gates("read_verilog from_vhdl.v; hierarchy -check -auto-top");
    if (!design) complain(yosys);

    // Under an empty architecture, only the entity's ports are elaborated, and none of the user's processes runs.
    require_plain(design->top, "the top's name");
    scratch_.put("ports.vhd", fmt::format("architecture axmed_ports of {} is begin end;\n", design->top));
    if (!run_ghdl("-i", {{"ports.vhd"}}) ||
        !run_ghdl("--elab-run",
                  {{design->top, "axmed_ports", "--dump-rti", "--disp-signals-map", "--stop-time=0ns"}, generics},
                  "types")) {
      complain(ghdl);
    }
    for (Net& net : design->nets) net.is_signed.reset();
    add_vhdl_types(scratch_.get("types"), design->ports);
    return std::move(*design);
  }

  const CheckParams& params_;
  const HardwareInterface& interface_;
  Scratch scratch_;
  Deadline deadline_;
  Deadline last_deadline_;
  std::string complaint_;  ///< The first, of the dialect that is tried first.
  std::vector<std::string> names_;
  std::vector<std::string> texts_;  ///< By file.
  std::vector<std::string> units_;  ///< The modules or entities, for a message.
  std::string includes_;
  std::string standard_;  ///< Of VHDL.
};

}  // namespace

GateDesign elaborate(const CheckParams& params, const HardwareInterface& interface) {
  return Elaborator(params, interface).run();
}

}  // namespace axmed::check
