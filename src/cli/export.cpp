#include <fmt/core.h>

#include "cli/circuit_flags.hpp"
#include "cli/console.hpp"
#include "cli/json_output.hpp"
#include "cli/networks.hpp"
#include "codegen/names.hpp"
#include "codegen/unit.hpp"
#include "formats/files.hpp"

namespace axmed::cli {
namespace {

namespace fs = std::filesystem;

constexpr Spellings<ExportFormat, 7> format_names{{{"verilog", ExportFormat::verilog},
                                                   {"vhdl", ExportFormat::vhdl},
                                                   {"vhdl-axmed", ExportFormat::vhdl_axmed},
                                                   {"c", ExportFormat::c},
                                                   {"stream", ExportFormat::stream},
                                                   {"svg", ExportFormat::svg},
                                                   {"dot", ExportFormat::dot}}};

constexpr Spellings<ValueType, 10> type_names{{{"uint8", ValueType::uint8},
                                               {"int8", ValueType::int8},
                                               {"uint16", ValueType::uint16},
                                               {"int16", ValueType::int16},
                                               {"uint32", ValueType::uint32},
                                               {"int32", ValueType::int32},
                                               {"uint64", ValueType::uint64},
                                               {"int64", ValueType::int64},
                                               {"float", ValueType::float32},
                                               {"double", ValueType::float64}}};

ExportFormat format_from_extension(const std::string& path) {
  constexpr Spellings<ExportFormat, 6> extensions{{{".v", ExportFormat::verilog},
                                                   {".vhd", ExportFormat::vhdl},
                                                   {".vhdl", ExportFormat::vhdl},
                                                   {".h", ExportFormat::c},
                                                   {".svg", ExportFormat::svg},
                                                   {".dot", ExportFormat::dot}}};
  for (const auto& [extension, format] : extensions) {
    if (extension_of(path) == extension) return format;
  }
  throw InputError("give --format, or an output that ends in .v, .vhd, .h, .svg or .dot");
}

RankDistribution best_analysis(const Network& net) {
  try {
    return analyze(net);
  } catch (const LimitError&) {
    note("the network is too hard to analyse exactly, so its header has an estimate, marked as one");
    return analyze(net, {.engine = Engine::sample});
  }
}

class Export : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"export", "Write a network as hardware, software or a diagram",
            "axmed export median9.cha --format verilog --width 12 --testbench median9_tb.v -o median9.v"};
  }

  void declare(Options& options) override {
    options.text("NET", "", "A file, - for standard input, or catalog:NAME", spec_).required();
    options.output("-o,--output", "Where to write; - for standard output", output_).required();
    options.choice("--format", "What to write (default: by the extension)", format_, format_names);
    options.text("--name", "NAME", "The module, entity or function (default: the output's name, or median_N)", name_);
    options.output("--testbench", "Also write a self-checking bench", bench_);
    options.choice("--type", "c: the type of the values (default: uint8)", type_, type_names);
    options.flag("--no-package", "vhdl-axmed: leave out filter_pack, which the design has already", no_package_);
    circuit_.declare(options);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    ExportParams params = circuit_.params(format_ ? *format_ : format_from_extension(output_));
    if (type_ && params.format != ExportFormat::c)
      throw InputError("--type is for --format c; for hardware, give --width");
    if (name_ && name_->empty()) throw InputError("--name: the name is empty");
    const std::string stem = fs::path(output_).stem().string();
    const bool stem_will_do = params.format != ExportFormat::vhdl_axmed && !name_fault(stem, params.format);
    params.name = name_.value_or(stem_will_do ? stem : "");
    params.type = type_.value_or(params.type);
    params.package = !no_package_;
    params.command = invocation.command_line;
    const Network net = circuit_.shaped(load_network(spec_, reading_));
    const Unit unit(net, params);
    check_outputs(invocation);

    params.quality = best_analysis(net);
    const std::string code = export_network(net, params);
    if (bench_) {
      if (output_ == "-" && params.format == ExportFormat::c)
        throw InputError("a bench for C includes the header, so -o must name a file");
      const fs::path header = fs::absolute(output_).lexically_relative(fs::absolute(*bench_).parent_path());
      write_file(*bench_, export_testbench(net, params, header.string()));
    }
    if (output_ == "-") {
      print(code);
      return Exit::done;
    }
    write_file(output_, code);
    const bool datapath = params.format == ExportFormat::verilog || params.format == ExportFormat::vhdl ||
                          params.format == ExportFormat::vhdl_axmed;
    Record record{{{"file", output_}, {"name", unit.params.name}}};
    if (datapath) record.fields.emplace_back("latency", std::int64_t{unit.circuit.latency});
    if (bench_) record.fields.emplace_back("testbench", *bench_);
    print(invocation.json
              ? json_of(record)
              : fmt::format("Wrote {}{}: {}{}.\n", output_, bench_ ? " and " + *bench_ : "", unit.params.name,
                            datapath ? fmt::format(", with a latency of {}", unit.circuit.latency) : ""));
    return Exit::done;
  }

 private:
  void check_outputs(const Invocation& invocation) const {
    if (output_ == "-" && invocation.json) throw InputError("--json and -o - cannot both have standard output");
    const auto same = [](const std::string& a, const std::string& b) {
      std::error_code ignored;
      return a != "-" && fs::weakly_canonical(fs::absolute(a, ignored), ignored) ==
                             fs::weakly_canonical(fs::absolute(b, ignored), ignored);
    };
    if (output_ != "-") check_writable(output_);
    if (bench_) check_writable(*bench_);
    if (same(spec_, output_) || (bench_ && (same(*bench_, output_) || same(spec_, *bench_)))) {
      throw InputError("the network, the output and the bench must be different files");
    }
  }

  std::string spec_;
  std::string output_;
  std::optional<ExportFormat> format_;
  std::optional<std::string> name_;
  std::optional<std::string> bench_;
  std::optional<ValueType> type_;
  bool no_package_ = false;
  CircuitFlags circuit_;
  ReadOptions reading_;
};

}  // namespace

std::unique_ptr<Command> export_command() { return std::make_unique<Export>(); }

}  // namespace axmed::cli
