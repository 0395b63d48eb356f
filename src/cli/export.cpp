#include <fmt/core.h>

#include "circuit_files.hpp"
#include "circuit_flags.hpp"
#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"

namespace axmed::cli {
namespace {

namespace fs = std::filesystem;

class Export : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"export", "Write a network as hardware, software or a diagram",
            "axmed export median9.cha --format verilog --width 12 --testbench median9_tb.v -o median9.v"};
  }

  void declare(Options& options) override {
    options.text("NET", "", "A file, - for standard input, or catalog:NAME", spec_).required();
    options.output("-o,--output", "Where to write; - for standard output", output_).required();
    options.choice("--format", "What to write (default: by the extension); stream is VHDL in a .vhd file", format_);
    options.text("--name", "NAME", "The module, entity or function (default: the output's name, or median_N)", name_);
    bench_.declare(options);
    options.choice("--type", "c: the type of the values (default: uint8)", type_);
    options.flag("--nan-largest", "c, of floats: a NaN counts as larger than every number", nan_largest_);
    options.flag("--no-package", "vhdl-axmed: leave out filter_pack, which the design has already", no_package_);
    circuit_.declare(options);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    ExportParams params = circuit_.params(format());
    if (type_ && params.format != ExportFormat::c)
      throw InputError("--type is for --format c; for hardware, give --width");
    if (name_ && name_->empty()) throw InputError("--name: the name is empty");
    params.name = name_.value_or(export_name_for(output_, params.format));
    params.type = type_.value_or(params.type);
    params.nan_largest = nan_largest_;
    params.package = !no_package_;
    params.command = invocation.command_line;
    const Network net = circuit_.shaped(load(spec_, reading_).network);
    bench_.prepare(params, {output_, spec_}, invocation);

    const Exported result = exported(net, params);
    if (result.quality.estimate)
      note("the network is too hard to analyse exactly, so its header has an estimate, marked as one");
    bench_.write(result, output_);
    if (output_ == "-") return Exit::done;
    Fields record{{"file", output_}, {"name", result.name}};
    std::string figures;
    if (params.format != ExportFormat::c && params.format != ExportFormat::svg && params.format != ExportFormat::dot) {
      record.insert(record.end(), {{"arch", spelling(params.arch)},
                                   {"latency", std::int64_t{result.latency}},
                                   {"comparators", std::int64_t{result.comparators}},
                                   {"register_bits", result.register_bits}});
      figures = fmt::format(", with a latency of {}", result.latency);
      if (result.comparators > 0) figures += fmt::format(" and {} comparators", result.comparators);
    }
    if (bench_.path()) record.emplace_back("testbench", *bench_.path());
    print(invocation.json ? json_with(record)
                          : fmt::format("Wrote {}{}: {}{}.\n", output_, bench_.path() ? " and " + *bench_.path() : "",
                                        result.name, figures));
    return Exit::done;
  }

 private:
  [[nodiscard]] ExportFormat format() const {
    const std::optional<ExportFormat> named = export_format_for(output_);
    if (format_ == ExportFormat::stream && named == ExportFormat::vhdl) return ExportFormat::stream_vhdl;
    if (format_) return *format_;
    if (!named) throw InputError("give --format, or an output that ends in .v, .vhd, .h, .svg or .dot");
    return *named;
  }

  [[nodiscard]] Exported exported(const Network& net, const ExportParams& params) const {
    ProgressLine line;
    ExportJob job{.testbench = bench_.path().has_value(), .analysis = {.on_progress = line.analysis()}};
    if (const auto& bench = bench_.path()) {
      if (output_ == "-" && params.format == ExportFormat::c)
        throw InputError("a bench for C includes the header, so -o must name a file");
      job.header = fs::absolute(output_).lexically_relative(fs::absolute(*bench).parent_path()).string();
    }
    return export_proved(net, params, job);
  }

  std::string spec_;
  std::string output_;
  std::optional<ExportFormat> format_;
  std::optional<std::string> name_;
  BenchFlags bench_;
  std::optional<ValueType> type_;
  bool nan_largest_ = false;
  bool no_package_ = false;
  CircuitFlags circuit_;
  ReadOptions reading_;
};

}  // namespace

std::unique_ptr<Command> export_command() { return std::make_unique<Export>(); }

}  // namespace axmed::cli
