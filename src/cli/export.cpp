/// `axmed export`: writes a network as hardware, software or a diagram, with an optional testbench.
#include <fmt/format.h>

#include "circuit_files.hpp"
#include "circuits/architecture.hpp"
#include "command.hpp"
#include "console.hpp"
#include "json_output.hpp"
#include "support/files.hpp"

namespace axmed::cli {
namespace {

Exit on_export(Invocation& given) {
  namespace fs = std::filesystem;
  const Network net = given.network();
  const OutputFolder folder(given.files.bundle);
  prepare_files(given);
  if (given.job.testbench && given.circuit.kind() == FormatInfo::software) {
    if (given.output == "-") throw InputError("a bench for C includes the header, so -o must name a file");
    // A C testbench includes the exported header by its path relative to the testbench's folder.
    given.job.header =
        fs::absolute(given.output).lexically_relative(fs::absolute(given.files.bench).parent_path()).string();
  }
  const Exported result = given.exported(net);
  const std::string files = write_files(result, given);
  if (given.output == "-") return Exit::done;
  Fields record = file_fields(given);
  record.emplace_back("name", result.name);
  std::string figures;
  if (info_of(given.circuit.format).language != nullptr) {
    record.insert(record.end(), {{"arch", std::string(given.circuit.selection.style.arch->name)},
                                 {"latency", std::int64_t{result.latency}},
                                 {"comparators", std::int64_t{result.comparators}},
                                 {"register_bits", result.register_bits}});
    record.emplace_back("circuit_proved", result.circuit_proved);
    if (result.max_error) record.emplace_back("max_error", static_cast<std::int64_t>(*result.max_error));
    figures = fmt::format(", with a latency of {}", result.latency);
    if (result.comparators > 0) figures += fmt::format(" and {} comparators", result.comparators);
    if (result.circuit_proved) figures += ". " + proof_note(result, given);
  }
  if (given.job.testbench) record.emplace_back("testbench", given.files.bench);
  print(given.json ? json_with(record) : fmt::format("Wrote {}: {}{}.\n", files, result.name, figures));
  return Exit::done;
}

}  // namespace

extern const Command export_command{options::exporting, "export", "Write a network as hardware, software or a diagram",
                                    "axmed export median9.cha --width 12 --testbench median9_tb.v -o median9.v",
                                    on_export};

}  // namespace axmed::cli
