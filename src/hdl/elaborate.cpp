/// Runs Yosys and GHDL on the design, trying each dialect of the language in turn. If every attempt fails, the tool's
/// error message is reported with advice.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <set>
#include <sstream>
#include <utility>

#include "hdl/deadline.hpp"
#include "hdl/elaborate.hpp"
#include "hdl/ghdl.hpp"
#include "hdl/lowering.hpp"
#include "hdl/signals.hpp"
#include "hdl/slang.hpp"
#include "hdl/verilog_guards.hpp"
#include "hdl/verilog_text.hpp"
#include "support/source.hpp"

namespace axmed::check {
namespace {

namespace fs = std::filesystem;

/// The least time allowed for the tools to elaborate a design, whatever the limit on a step is.
constexpr double least_seconds_to_start = 1;

/// Known limits of the tools. Each pair has a fragment of the error message that a tool gives for valid code, and
/// advice on the edit that avoids the error.
constexpr std::array<std::pair<std::string_view, std::string_view>, 4> known_limits{{
    {"OP_CAST",
     "it reads neither an assignment pattern, '{...}, nor every cast. Assign the elements one by one, or in a loop, or "
     "install a Yosys that has read_slang"},
    {"for-loop is not constant",
     "a loop's bounds must be constants. Make the variable in them a parameter or a localparam"},
    {"unhandled IIR_PREDEFINED_ARRAY_",
     "of plain vectors it compares only with <, = and /=. Write unsigned(a) <= unsigned(b), with ieee.numeric_std"},
    {"unexpected '['",
     "it takes no unpacked array as a port, and no signal with several packed dimensions. Use a plain vector, name "
     "a module within with `top`, or install a Yosys that has read_slang"},
}};

class Elaborator {
 public:
  explicit Elaborator(Workspace& work)
      : work_(work),
        params_(work.params),
        top_(work.interface.top),
        scratch_(work.scratch),
        deadline_(params_, least_seconds_to_start),
        last_deadline_(params_, least_seconds_to_compile) {}

  GateDesign run() {
    require_tool(yosys);
    return work_.is_vhdl ? from_vhdl() : from_verilog();
  }

 private:
  /// Runs a tool, and returns its output if it succeeds. A failure is recorded in `complaint_`, unless an earlier
  /// failure is recorded there. Throws Cancelled if time runs out.
  std::optional<std::string> attempt(const Tool& tool, const Arguments& arguments, const char* output = nullptr) {
    // The script writes the file "elaborated" once Yosys has read the design. The remaining work takes time in
    // proportion to the design's size, and may go on until `last_deadline_`.
    const auto late = [&] {
      return deadline_.passed() && (last_deadline_.passed() || !fs::exists(scratch_.folder() / "elaborated"));
    };
    const Outcome outcome = scratch_.attempt(tool, arguments, {.output_file = output, .give_up = late});
    if (outcome.succeeded()) return outcome.output;
    if (outcome.given_up) {
      throw Cancelled(fmt::format(
          "{}: {} did not elaborate the design in {:g} s; look for a loop without end, or raise `time`",
          params_.files[0].string(), name_and_version(tool),
          std::max(params_.seconds, last_deadline_.passed() ? least_seconds_to_compile : least_seconds_to_start)));
    }
    if (complaint_.empty()) complaint_ = outcome.output.empty() ? outcome.ending() : outcome.output;
    return std::nullopt;
  }

  /// Throws InputError with the recorded error message, in the user's own file names, followed by advice.
  [[noreturn]] void complain(const Tool& tool, bool tried_slang = false) {
    complaint_ = work_.in_users_words(complaint_);
    std::string advice = "If your own tools accept the code, this is a limit of " + std::string(tool.program);
    for (const auto& [words, limit] : known_limits) {
      if (complaint_.find(words) != std::string::npos &&
          !(tried_slang && limit.find("read_slang") != std::string::npos))
        advice = fmt::format("This is a limit of {}: {}", tool.program, limit);
    }
    const bool top_is_unclear =
        top_.empty() ? units_.size() > 1 : std::ranges::count(units_, work_.is_vhdl ? lower_case(top_) : top_) == 0;
    if (!units_.empty() && top_is_unclear)
      advice = fmt::format("{}The modules that `top` can name are: {}", top_.empty() ? advice + ". " : "",
                           fmt::join(units_, ", "));
    throw InputError(
        fmt::format("{} cannot read the design:\n{}\n{}", name_and_version(tool),
                    complaint_.substr(0, std::min<std::size_t>(complaint_.find_last_not_of('\n') + 1, 4000)), advice));
  }

  /// `reading` is the part of Yosys's script that reads the design and chooses the top.
  std::optional<GateDesign> to_gates(const std::string& reading) {
    if (!attempt(yosys, {"-q", "-p", lowering_script(work_, reading)})) return std::nullopt;
    return lowered_design(work_);
  }

  /// Writes the text of the files to the log "preprocessed", with macros expanded and included files inserted. Returns
  /// whether Yosys's older reader, read_verilog, could also parse that text.
  bool preprocess(std::string_view dialect, std::string_view files) {
    const std::string script =
        fmt::format("read_verilog -defer -ppdump {} {} {}", dialect, fmt::join(work_.includes, " "), files);
    return attempt(yosys, {"-q", "-l", "preprocessed", "-p", script}).has_value();
  }

  /// Reads the design with Yosys's older reader: first with the guards of verilog_guards.hpp and, failing that,
  /// without.
  std::optional<GateDesign> read_verilog(std::string_view dialect) {
    const std::string files = fmt::format("{}", fmt::join(work_.names, " "));
    // Yosys defines the macro YOSYS, which the user's other tools do not define.
    for (std::size_t i = 0; i < work_.names.size(); ++i) scratch_.put(work_.names[i], "`undef YOSYS " + work_.texts[i]);
    if (!preprocess(dialect, files)) return std::nullopt;

    // An instance sets the parameters, since Yosys's own flag for that loses their signs.
    const bool is_set = !work_.interface.parameters.empty();
    scratch_.put("parameters.v",
                 is_set ? fmt::format("module axmed_setter; {} top(); endmodule\n", work_.with_parameters(top_)) : "");
    const std::string reading = fmt::format("read_verilog -noblackbox -nopp {} {} parameters.v {}; hierarchy {}",
                                            top_.empty() ? "" : "-defer", dialect, files,
                                            is_set ? "-top axmed_setter; delete axmed_setter; hierarchy -auto-top"
                                            : top_.empty() ? "-auto-top"
                                                           : "-top " + top_);
    const std::vector<std::string> texts = preprocessed_files(scratch_.get("preprocessed"));
    const std::string earlier = complaint_;
    for (const bool guards : {true, false}) {
      complaint_ = earlier;  // The user is never shown a complaint about a guard.
      for (std::size_t i = 0; i < work_.names.size(); ++i) scratch_.put(work_.names[i], for_yosys(texts.at(i), guards));
      std::optional<GateDesign> design = to_gates(reading);
      if (!design) continue;
      if (!top_.empty()) design->top = top_;
      for (const std::string& text : texts) note_unguarded(unguarded_construct(text, false));
      if (!guards) {
        work_.unguarded =
            "Yosys cannot read the design with the checks that axmed adds for indices out of range, unique and "
            "priority cases, and races, so those were only simulated.";
      }
      return design;
    }
    return std::nullopt;
  }

  GateDesign from_verilog() {
    if (!work_.interface.parameters.empty() && top_.empty())
      throw InputError("to set a parameter, name the top module too");
    units_ = modules_in(work_.texts);
    for (std::vector<std::string> tried; std::exchange(tried, work_.texts) != work_.texts; set_aside()) {
      complaint_.clear();
      for (const char* dialect : {"-sv", ""}) {
        if (std::optional<GateDesign> design = read_verilog(dialect)) return std::move(*design);
      }
    }
    if (yosys_help(scratch_, "read_slang").empty()) complain(yosys);
    const std::string older = std::exchange(complaint_, "");
    if (std::optional<GateDesign> design = read_with_slang()) return std::move(*design);
    const std::string errors = slang_errors(scratch_.get("slang.log"));
    complaint_ = older + "With read_slang:\n" + (errors.empty() ? complaint_ : errors);
    complain(yosys, true);
  }

  std::optional<GateDesign> read_with_slang() {
    for (std::size_t i = 0; i < work_.names.size(); ++i) scratch_.put(work_.names[i], work_.texts[i]);
    const std::string reading = "read_slang --dump-ast " + slang_arguments(work_) + "; hierarchy -auto-top";
    if (!attempt(yosys, {"-q", "-l", "slang.log", "-p", lowering_script(work_, reading)}, "syntax_tree"))
      return std::nullopt;
    GateDesign design = lowered_design(work_);
    apply_syntax_tree(scratch_.get("syntax_tree"), work_, design);

    // Look for statements that would need a guard. Macros and included files can hide such statements, so use the
    // preprocessed text, which the older reader prints even if it then fails to parse the text.
    std::string all_files = "`undef YOSYS\n";
    for (const std::string& name : work_.names) all_files += fmt::format("`include \"{}\"\n", name);
    scratch_.put("all_files.v", all_files);
    preprocess("-sv", "all_files.v");
    const std::vector<std::string> texts = preprocessed_files(scratch_.get("preprocessed"));
    note_unguarded(texts.empty() ? "text that could not be preprocessed" : unguarded_construct(texts[0], true));
    return design;
  }

  void note_unguarded(const std::string& construct) {
    if (construct.empty()) return;
    work_.unguarded =
        fmt::format("The design has {}, which synthesis may read differently from the language.", construct);
  }

  /// Blanks text that may have stopped Yosys from reading the design: modules that the top does not use, and given
  /// files that are also included by a given file.
  void set_aside() {
    if (std::ranges::count(units_, top_) > 0) blank_unused_modules(work_.texts, top_);
    for (const std::string& text : std::vector(work_.texts)) {
      for (const std::string& name : includes_in(text)) {
        for (std::size_t i = 0; i < work_.names.size() * work_.names.size(); ++i) {
          std::error_code absent;
          if (fs::equivalent(params_.files[i / work_.names.size()].parent_path() / name,
                             params_.files[i % work_.names.size()], absent))
            work_.texts[i % work_.names.size()].clear();
        }
      }
    }
  }

  /// Drops the files that GHDL cannot parse, and returns whether any was dropped. Nothing is dropped if no top is
  /// named, or if such a file may hold an architecture of an entity in the other files. Also lists the entities in
  /// `units_`.
  bool set_aside_vhdl() {
    std::string entities;
    Arguments parsed;
    for (const std::string& name : work_.names) {
      const std::optional<std::string> units = run_ghdl("-i", {{name}}) ? run_ghdl("-f", {{name}}) : std::nullopt;
      if (units) parsed.push_back(name);
      entities += lower_case(units.value_or(""));
    }
    std::istringstream lines(entities);
    units_.clear();
    for (std::string kind, name; lines >> kind >> name; lines.ignore(1 << 20, '\n')) {
      if (kind == "entity") units_.push_back(name);
    }
    for (std::size_t i = 0; i < work_.texts.size(); ++i) {
      std::istringstream words(std::ranges::count(parsed, work_.scratch_name(i)) == 0 ? lower_case(work_.texts[i])
                                                                                      : "");
      for (std::string before, word; words >> word; before = word) {
        if (before == "of" && std::ranges::count(units_, word) > 0) return false;
      }
    }
    return !top_.empty() && !parsed.empty() && std::exchange(work_.names, parsed) != parsed;
  }

  std::optional<std::string> run_ghdl(const char* command, std::initializer_list<Arguments> parts,
                                      const char* output = nullptr) {
    return attempt(ghdl, work_.ghdl_command(command, parts), output);
  }

  /// Builds GHDL's library, and returns the arguments that name the top. VHDL binds an entity to the architecture that
  /// was analysed last. So if an entity has several architectures, every file is analysed, in the given order as far as
  /// the dependencies allow. Otherwise GHDL analyses only what the top uses.
  std::optional<Arguments> make_library() {
    const std::optional<std::string> units = run_ghdl("-f", {work_.names});
    work_.vhdl_units = units.value_or("");
    std::istringstream lines(work_.vhdl_units);
    std::set<std::string> entities;
    bool choice = false;
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with("architecture "))
        choice |= !entities.insert(lower_case(line.substr(line.find(" of ")))).second;
    }
    Arguments top(top_.empty() ? 0 : 1, top_);
    if (!choice) {
      if (!units || !run_ghdl("-i", {work_.names})) return std::nullopt;
      top.insert(top.begin(), "-e");
      top.insert(top.begin(), work_.names.begin(), work_.names.end());
      return top;
    }
    const std::string earlier = complaint_;
    for (auto next = work_.names.begin(); next != work_.names.end(); ++next, complaint_ = earlier) {
      const auto done =
          std::find_if(next, work_.names.end(), [&](const auto& name) { return run_ghdl("-a", {{name}}).has_value(); });
      if (done == work_.names.end()) return std::nullopt;
      std::rotate(next, done, done + 1);
    }
    work_.vhdl_units = run_ghdl("-f", {work_.names}).value_or("");
    if (!top.empty()) return top;
    const std::optional<std::string> found = run_ghdl("--find-top", {});
    return found ? std::optional(Arguments{found->substr(0, found->find('\n'))}) : std::nullopt;
  }

  /// Has GHDL synthesise the design to Verilog, mends and guards that Verilog, and has Yosys lower it to gates. The
  /// types of the ports, which the netlist lacks, come from a separate run of GHDL's simulator.
  GateDesign from_vhdl() {
    const Arguments generics = work_.generics();
    std::optional<Arguments> top;
    const auto synthesises = [&](const std::string& language) {
      return top && run_ghdl("--synth", {{"--no-formal", "--out=" + language}, generics, *top}, language.c_str());
    };
    const auto works = [&](const char* standard) {
      work_.vhdl_standard = standard;
      top = make_library();
      return synthesises("verilog") && synthesises("raw-vhdl");
    };
    if (!works("08") && !works("93c") && !(set_aside_vhdl() && (works("08") || works("93c")))) complain(ghdl);
    units_.clear();
    complaint_.clear();
    const std::string verilog = mended_verilog(scratch_.get("verilog"), scratch_.get("raw-vhdl"));
    const auto netlist = [&] { return synthesises("raw") ? scratch_.get("raw") : ""; };
    scratch_.put("from_vhdl.v", with_range_guards(verilog, work_, netlist));
    std::optional<GateDesign> design = to_gates("read_verilog -nopp from_vhdl.v; hierarchy -auto-top");
    if (!design) complain(yosys);

    // Under an empty architecture, only the entity's ports are elaborated, and none of the user's processes runs.
    if (!is_plain(design->top)) design->fail("the top's name may have only letters, digits and underscores");
    scratch_.put("ports.vhd", fmt::format("architecture axmed_ports of {} is begin end;\n", design->top));
    analyse_ports(design->top, verilog);
    if (!run_ghdl("--elab-run",
                  {{design->top, "axmed_ports", "--dump-rti", "--disp-signals-map", "--stop-time=0ns"}, generics},
                  "types")) {
      complain(ghdl);
    }
    for (Net& net : design->nets) net.is_signed.reset();
    work_.vhdl_types = scratch_.get("types");
    add_vhdl_types(work_.vhdl_types, design->ports);
    find_unread(*design);
    return std::move(*design);
  }

  /// GHDL 5 runs only what `ghdl -m` has analysed, and that command stops at a fault in any file of the library. So a
  /// faulty file is set aside, if no line of the synthesised design comes from it.
  void analyse_ports(const std::string& top, const std::string& verilog) {
    while (run_ghdl("-i", {{"ports.vhd"}}) && !run_ghdl("-m", {{top, "axmed_ports"}})) {
      const auto faulty = std::ranges::find_if(work_.names, [&](const std::string& name) {
        return complaint_.starts_with(name) && verilog.find(name) == std::string::npos;
      });
      if (faulty == work_.names.end()) return;
      work_.names.erase(faulty);
      complaint_.clear();
      if (!run_ghdl("--remove", {}) || !run_ghdl("-i", {work_.names})) return;
    }
  }

  /// Adds to `design.unread` the signals that the user named as inputs but that nothing reads. GHDL's synthesis drops
  /// such a signal, but GHDL's simulator still lists it.
  void find_unread(GateDesign& design) {
    const auto is_absent = [&](const std::string& name) { return is_plain(name) && !signal_named(design, name, true); };
    if (std::ranges::none_of(work_.interface.input_ports, is_absent)) return;
    const Arguments top{design.top, last_architecture(work_.vhdl_units, design.top)};
    if (!run_ghdl("-m", {top})) return;
    const Arguments options{"--disp-signals-map", "--stop-time=0ns", "--assert-level=none"};
    const std::string listing = run_ghdl("-r", {top, work_.generics(), options}).value_or("");
    for (const std::string& name : work_.interface.input_ports) {
      const std::string path = lower_case(fmt::format("\n.{}({}).{}", top[0], top[1], name));
      const bool is_word =
          listing.find(path + ":") != std::string::npos || listing.find(path + "(0):") != std::string::npos;
      if (is_absent(name) && is_word) design.unread.insert(name);
    }
  }

  Workspace& work_;
  const CheckParams& params_;
  const std::string& top_;
  const Scratch& scratch_;
  Deadline deadline_;
  Deadline last_deadline_;          ///< The limit for lowering to gates, once the design is elaborated.
  std::string complaint_;           ///< The first error message, from the dialect that was tried first.
  std::vector<std::string> units_;  ///< The modules or entities, for a message.
};

}  // namespace

GateDesign elaborate(Workspace& work) { return Elaborator(work).run(); }

}  // namespace axmed::check
