/// The entry point for checking hardware. A file that axmed wrote is checked against its header. Any other design is
/// checked as a pipeline.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "check/cross_check.hpp"
#include "check/pipeline.hpp"
#include "check/races.hpp"
#include "check/roles.hpp"
#include "network/graph.hpp"
#include "proof/promised.hpp"
#include "support/files.hpp"
#include "support/source.hpp"

namespace axmed {
namespace {

using namespace check;

/// Returns the promise that a file written by axmed makes about the top module. Returns nothing if there is no such
/// file, or if the caller's options ask for a different check. The reason why a promise is unusable is added to
/// `notes`.
std::optional<Promised> promise_for(const GateDesign& design, const CheckParams& params,
                                    const HardwareInterface& interface, std::vector<std::string>& notes) {
  if (!interface.input_ports.empty() || !interface.ties.empty() || !interface.sorted.empty() ||
      !listed(" out_data sig_out_med", interface.output_port.empty() ? "out_data" : interface.output_port))
    return std::nullopt;
  for (const std::filesystem::path& path : params.files) {
    try {
      const std::optional<Promise> promise = read_promise(Source(read_file(path), path.string()).text());
      if (!promise || lower_case(promise->spec.name) != lower_case(design.top)) continue;
      const Network& net = promise->network;
      if (params.inputs.value_or(net.inputs()) == net.inputs() && params.rank.value_or(net.rank()) == net.rank() &&
          interface.is_signed.value_or(promise->spec.is_signed) == promise->spec.is_signed) {
        Promised own(design, *promise);
        GateDesign raced = design;
        refuse_if(mark_races(raced, own.cone, [](Bit) { return true; }), "its clocked blocks race");
        return own;
      }
    } catch (const InputError& error) {
      notes.push_back(fmt::format("the hints in {} are of no use: {}", printable(path.string()), error.what()));
    }
  }
  return std::nullopt;
}

/// Returns an `axmed check` command line for the given files and signals.
std::string command_for(const CheckParams& params, const HardwareInterface& interface) {
  std::string command = "axmed check";
  const auto add = [&](const char* flag, const std::string& value) {
    if (!value.empty()) command += fmt::format(" {}{}", flag, shell_word(value));
  };
  for (const std::filesystem::path& file : params.files) add("", file.string());
  add("--top ", interface.top);
  for (const auto& [name, value] : interface.parameters) add("--parameter ", fmt::format("{}={}", name, value));
  for (const std::string& name : interface.input_ports) add("--input ", name);
  add("--output-port ", interface.output_port);
  for (const auto& [name, value] : interface.ties) add("--tie ", fmt::format("{}={}", name, value));
  if (params.inputs) add("--inputs ", std::to_string(*params.inputs));
  if (params.rank) add("--rank ", std::to_string(*params.rank));
  return command + (!interface.is_signed ? "" : *interface.is_signed ? " --signed" : " --unsigned");
}

/// Throws InputError, with a command for the pipeline that seems to be within the design. The command is tried first,
/// and is not offered unless it reaches a verdict.
[[noreturn]] void offer_command(const GateDesign& design, const NoPipeline& refusal, const CheckParams& params,
                                HardwareInterface interface) {
  constexpr double seconds_for_a_trial = 1;
  CheckParams trial = params;
  trial.seconds = std::min(params.seconds, seconds_for_a_trial);
  trial.on_progress = nullptr;
  if (is_plain(design.top)) interface.top = design.top;
  interface.input_ports = refusal.window.inputs;
  if (!refusal.window.output.empty()) interface.output_port = refusal.window.output;
  interface.sorted.clear();
  const std::string opening =
      std::string(refusal.what()) + ". Only a pipeline can be checked, and one seems to begin at";
  try {
    static_cast<void>(check_pipeline(design, trial, interface, nullptr));
  } catch (const InputError& error) {
    design.fail(fmt::format("{} {}. But naming each of those with `input` is not enough:\n{}", opening,
                            fmt::join(interface.input_ports, ", "), error.what()));
  }
  design.fail(fmt::format("{} these signals:\n  {}", opening, command_for(params, interface)));
}

}  // namespace

bool names_hardware(const std::filesystem::path& path) {
  constexpr std::array extensions{".v", ".sv", ".vh", ".svh", ".vhd", ".vhdl"};
  return std::ranges::count(extensions, extension_of(path)) > 0;
}

CheckResult check_hardware(const CheckParams& params, const HardwareInterface& interface) {
  if (params.files.empty()) throw InputError("there is no file to check");
  if (!(params.seconds > 0)) throw InputError("the time for a check must be positive");
  if (params.inputs) static_cast<void>(checked_rank(*params.inputs, 1));
  if (params.on_progress) params.on_progress("Elaborating");
  Workspace work(params, interface);
  const GateDesign design = elaborate(work);
  std::vector<std::string> notes;
  CheckParams sized = params;
  HardwareInterface ports = interface;
  if (const std::optional<Promised> own = promise_for(design, params, interface, notes)) {
    if (std::optional<CheckResult> result = check_promise(*own, params)) {
      cross_check(work, own->harness(), *result);
      return *result;
    }
    // The promise was neither proved nor refuted. The circuit may have been edited and still be a median, so check it
    // as a pipeline with the promised size, rank and sign.
    std::tie(sized.inputs, sized.rank, ports.is_signed) =
        std::tuple{own->footprint.size(), own->promise.network.rank(), own->promise.spec.is_signed};
  }
  try {
    CheckResult result = check_pipeline(design, sized, ports, &work);
    result.assumptions.insert(result.assumptions.end(), notes.begin(), notes.end());
    return result;
  } catch (const NoPipeline& refusal) {
    offer_command(design, refusal, params, interface);
  }
}

}  // namespace axmed
