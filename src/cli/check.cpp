#include "axmed/check.hpp"

#include <fmt/format.h>

#include <cmath>

#include "axmed/catalog.hpp"
#include "cli/console.hpp"
#include "cli/json_output.hpp"
#include "cli/networks.hpp"
#include "cli/text_output.hpp"
#include "formats/files.hpp"
#include "formats/readers.hpp"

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
  constexpr Spellings<ValueType, 9> plain{{{"unsigned char", uint8},
                                           {"signed char", int8},
                                           {"unsigned short", uint16},
                                           {"short", int16},
                                           {"unsigned", uint32},
                                           {"unsigned int", uint32},
                                           {"int", int32},
                                           {"unsigned long", uint64},
                                           {"long", int64}}};
  for (const auto& [name, type] : type_names) {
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

/// The fewest comparators of a catalogue network that errs no more than this, and its name.
std::pair<int, std::string> best_known(const Network& like, const CheckResult& result) {
  Goal goal{.max_distance = 0, .model = CostModel::cas};
  if (result.proved && result.quality)
    goal = {.max_q = result.quality->q, .max_distance = result.quality->distance(), .model = goal.model};
  for (const CatalogEntry* entry : catalog_matches(like, goal)) {
    if (entry->q <= goal.max_q.value_or(0) && entry->distance <= goal.max_distance)
      return {cost_of(entry->network).cas, entry->name};
  }
  return {0, ""};
}

std::string offer(const CheckResult& result, bool hardware) {
  const Network textbook = generate_exact(result.inputs, result.rank);
  const auto [count, name] = best_known(textbook, result);
  std::string text = result.network ? fmt::format("{} comparators; ", result.network->size()) : "In its place, ";
  text += name.empty() ? fmt::format("'axmed generate exact' gives {}", textbook.size())
                       : fmt::format("the catalogue has {}", count);
  if (!result.network) text += " comparators";
  if (!name.empty()) text += fmt::format(" (catalog:{})", name);
  const auto side = static_cast<int>(std::lround(std::sqrt(result.inputs)));
  if (side > 1 && side * side == result.inputs) {
    const auto [shared, window] = best_known(generate_exact(Window{side, side}, result.rank), result);
    if (!window.empty()) text += fmt::format(", or {} a pixel in a window (catalog:{})", shared, window);
  }
  return text + (hardware ? ". 'axmed build' finds the smallest circuit for your clock.\n"
                          : ". 'axmed export' writes a network as C without branches.\n");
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
    const CheckResult result = checked(hardware);
    for (const std::string& assumption : result.assumptions)
      note(fmt::format("{}: assumed: {}", files_[0], assumption));
    if (output_ && result.network) write_network(*result.network, *output_);
    if (output_ && !result.network) note(fmt::format("{} was not written, as no network was recovered", *output_));
    print(invocation.json ? json_of(result) : report(result) + "\n" + offer(result, hardware));
    return result.counterexample ? Exit::no : Exit::done;
  }

 private:
  void prepare(bool hardware, const Invocation& invocation) {
    params_.files.assign(files_.begin(), files_.end());
    for (const std::string& file : files_) {
      const std::string extension = extension_of(file);
      const bool hdl = extension == ".v" || extension == ".sv" || extension == ".vh" || extension == ".svh" ||
                       extension == ".vhd" || extension == ".vhdl";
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

  static std::string report(const CheckResult& result) {
    std::string text = result.verdict + "\n";
    if (const std::optional<Counterexample>& example = result.counterexample) {
      std::vector<std::string> values;
      for (const Number& value : example->input) values.push_back(number_text(value));
      text += fmt::format("  [{}] gives {}, not {}\n", fmt::join(values, " "),
                          example->output ? number_text(*example->output) : "nothing", number_text(example->expected));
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
