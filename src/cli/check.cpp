#include "axmed/check.hpp"

#include <fmt/format.h>

#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

std::pair<std::string, std::string> parse_setting(const std::string& text, std::string_view flag) {
  const std::size_t sign = text.find('=');
  if (sign == std::string::npos)
    throw InputError(fmt::format("{}: expected NAME=VALUE, not '{}'", flag, printable(text)));
  return {text.substr(0, sign), text.substr(sign + 1)};
}

/// Ours, or as C spells them.
ValueType parse_type(const std::string& text) {
  using enum ValueType;
  const Spellings<ValueType> plain{{"unsigned char", uint8}, {"signed char", int8},     {"unsigned short", uint16},
                                   {"short", int16},         {"unsigned", uint32},      {"unsigned int", uint32},
                                   {"int", int32},           {"unsigned long", uint64}, {"long", int64}};
  for (const auto& [name, type] : spellings<ValueType>()) {
    if (text == name || text == std::string(name) + "_t") return type;
  }
  for (const auto& [name, type] : plain) {
    if (text == name) return type;
  }
  throw InputError(fmt::format("'{}' is not one of uint8 to int64, int, float and double", printable(text)));
}

std::string number_text(const Number& number) {
  return std::visit([](auto value) { return fmt::to_string(value); }, number);
}

class Check : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"check", "Run your own median in C, C++, Verilog or VHDL, and prove it where that can be done",
            "echo '#define MID(a, b, c) (a < b == b < c ? b : a < b == a < c ? c : a)' > mid.c && "
            "axmed check mid.c --call 'MID(v[0], v[1], v[2])' --inputs 3"};
  }

  void declare(Options& options) override {
    options.texts("FILE", "", "The source files; after --, flags for the C or C++ compiler", files_).required();
    options.integer("--inputs", "N", "The number of values (for hardware, told from the ports)", params_.inputs, 1,
                    max_inputs);
    options.integer("--rank", "R", "The target rank, from 1, the smallest (default: the median)", params_.rank, 1,
                    max_inputs);
    options.parsed("--time", "SECONDS", "For each long step (default: 20)", params_.seconds, parse_amount);
    options.parsed("--seed", "S", "The seed of the inputs that are drawn (default: 1)", params_.seed, parse_count);
    options.group("C and C++. This compiles your code with $CC or $CXX, and RUNS it with your rights");
    const Flag call =
        options.text("--call", "EXPRESSION", "What gives the result; the values are in v[]", software_.call);
    options.parsed("--type", "T", "The type of the values, such as uint8 or float (default: int)", type_, parse_type);
    options.group("Verilog, SystemVerilog and VHDL");
    for (Flag flag : {
             options.text("--top", "MODULE", "The module or entity", hardware_.top),
             options.repeated("--parameter,--param", "NAME=VALUE", "Set a parameter or generic of the top",
                              parameters_),
             options.repeated("--input", "PORT", "A port with one or several values", hardware_.input_ports),
             options.text("--output-port", "PORT", "The port with the result, or a part such as 'sorted[15:8]'",
                          hardware_.output_port),
             options.repeated("--tie", "PORT=VALUE", "Hold a port at a value", ties_),
             options
                 .action("--signed", "Values are two's complement (default: as declared)",
                         [this] { hardware_.is_signed = true; })
                 .excludes(options.action("--unsigned", "They are not", [this] { hardware_.is_signed = false; })),
             options.output("-o,--output", "Save the recovered network, as .cha", output_),
         }) {
      flag.excludes(call);
    }
  }

  [[nodiscard]] bool takes_trailing_words() const override { return true; }

  Exit run(const Invocation& invocation) override {
    const bool hardware = software_.call.empty();
    prepare(hardware, invocation);
    CheckResult result = checked(hardware);
    result.assumptions = with_flags(result.assumptions);
    result.verdict = with_flags(result.verdict);
    for (const std::string& assumption : result.assumptions)
      note(fmt::format("{}: assumed: {}", files_[0], assumption));
    if (output_ && result.network) write_network(*result.network, *output_);
    if (output_ && !result.network) note(fmt::format("{} was not written, as no network was recovered", *output_));
    const char* const next = hardware ? "'axmed build' finds the smallest circuit for your clock."
                                      : "'axmed export' writes a network as C without branches.";
    print(invocation.json ? to_json(result)
                          : fmt::format("{}\n{} {}\n", report(result, hardware), alternatives_to(result), next));
    return result.counterexample ? Exit::no : Exit::done;
  }

 private:
  void prepare(bool hardware, const Invocation& invocation) {
    params_.files.assign(files_.begin(), files_.end());
    for (const std::string& file : files_) {
      const bool hdl = names_hardware(file);
      if (hdl == hardware || (hardware && !hardware_.top.empty())) continue;
      throw InputError(fmt::format(
          "{}: {}", file, hdl ? "--call is for C and C++" : "for C or C++, give --call 'EXPRESSION' and --inputs N"));
    }
    if (hardware && (type_ || !invocation.trailing_words.empty()))
      throw InputError("--type and compiler flags are for --call");
    if (!hardware && !params_.inputs) throw InputError("--call needs --inputs N");
    software_.type = type_.value_or(software_.type);
    software_.compiler_flags = invocation.trailing_words;
    for (const std::string& setting : parameters_)
      hardware_.parameters.push_back(parse_setting(setting, "--parameter"));
    for (const std::string& setting : ties_) {
      const auto [port, value] = parse_setting(setting, "--tie");
      hardware_.ties.emplace_back(port, parse_count(value));
    }
    if (output_) {
      static_cast<void>(format_for(*output_));
      check_writable(*output_);
    }
  }

  [[nodiscard]] CheckResult checked(bool hardware) const {
    ProgressLine line;
    CheckParams params = params_;
    params.interrupt = &catch_interrupts();
    params.on_progress = [&](const std::string& step) { line.show(step); };
    return hardware ? check_hardware(params, hardware_) : check_software(params, software_);
  }

  static std::string report(const CheckResult& result, bool hardware) {
    std::string text = result.verdict + "\n";
    if (const std::optional<Counterexample>& example = result.counterexample) {
      std::vector<std::string> values;
      for (const Number& value : example->input) values.push_back(number_text(value));
      text += fmt::format("  [{}] gives {}, not {}\n", fmt::join(values, " "),
                          example->output ? number_text(*example->output)
                          : hardware      ? "an undefined value"
                                          : "nothing",
                          number_text(example->expected));
    }
    if (const std::optional<Replay>& replay = result.replay) {
      text += fmt::format("  To replay it, {}", !hardware                  ? "call it with each line in turn"
                                                : replay->steps.size() > 1 ? "apply each line in turn, one a clock"
                                                                           : "apply this");
      text += replay->wait == 0 ? ":\n"
                                : fmt::format(", and read the result {} clock{} later:\n", replay->wait,
                                              replay->wait == 1 ? "" : "s");
      for (const std::vector<Number>& step : replay->steps) {
        for (std::size_t i = 0; i < step.size(); ++i)
          text += fmt::format("{}{} = {}", i == 0 ? "    " : ", ", replay->names[i], number_text(step[i]));
        text += "\n";
      }
    }
    if (result.latency) text += fmt::format("Latency: {} clock{}.\n", *result.latency, result.latency == 1 ? "" : "s");
    if (result.quality && !result.proved) {
      text += "\nIf the code is a fixed network of minima and maxima, its binary inputs give these figures.\n";
    }
    return result.quality ? text + figures_of(*result.quality) : text;
  }

  std::vector<std::string> files_;
  CheckParams params_;
  HardwareInterface hardware_;
  SoftwareInterface software_;
  std::optional<ValueType> type_;
  std::vector<std::string> parameters_;
  std::vector<std::string> ties_;
  std::optional<std::string> output_;
};

}  // namespace

std::unique_ptr<Command> check_command() { return std::make_unique<Check>(); }

}  // namespace axmed::cli
