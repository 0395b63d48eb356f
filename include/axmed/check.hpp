/// Runs the median that someone really wrote, through the real compilers, and proves it where that can be done.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "axmed/export.hpp"

namespace axmed {

struct CheckParams {
  std::vector<std::filesystem::path> files;
  std::optional<int> inputs;
  std::optional<int> rank;
  double seconds = 20;  ///< For each of the steps that can be long.
  std::uint64_t seed = 1;
  const std::atomic<bool>* interrupt = nullptr;         ///< Once this is true, Cancelled is thrown.
  std::function<void(const std::string&)> on_progress;  ///< Told of each step as it starts.
};

/// What is left out here is worked out from the design, and reported among the assumptions.
struct HardwareInterface {
  std::string top;
  std::vector<std::pair<std::string, std::string>> parameters;
  std::vector<std::string> input_ports;  ///< These, the output and the ties may also be signals within, or parts.
  std::string output_port;               ///< A name, or a part such as sorted[15:8].
  std::vector<std::pair<std::string, std::uint64_t>> ties;
  std::optional<bool> is_signed;
  std::vector<std::vector<std::string>>
      sorted;  ///< Lists of values, each of which the caller promises to be in rising order.
};

struct SoftwareInterface {
  std::string call;  ///< An expression in C or C++, whose inputs are v[0] and on.
  ValueType type = ValueType::int32;
  std::vector<std::string> compiler_flags;
};

using Number = std::variant<std::int64_t, std::uint64_t, double>;

struct Counterexample {
  std::vector<Number> input;
  std::optional<Number> output;  ///< Nothing, if the code crashed or hung, or a circuit's output is undefined.
  Number expected;
};

/// What shows a counterexample from the very start, whatever a register or a variable held then.
struct Replay {
  std::vector<std::string> names;          ///< Of the values, as the user's own language has them.
  std::vector<std::vector<Number>> steps;  ///< The values for one clock, or for one call, after another.
  int wait = 0;                            ///< The clocks from the last step to the output.
};

/// What a design gives for one input in two readings of its source.
struct Disagreement {
  Number synthesis;  ///< From the gates that the synthesis tool made.
  /// From an event simulator: a decimal number, or else bits of which some are undefined. Empty if it had stopped.
  std::string simulation;
};

/// Later releases may add members.
struct CheckResult {
  int inputs = 0;
  int rank = 0;
  bool proved = false;      ///< Whether what is said holds for every input.
  std::string verdict;      ///< What was shown, and what that rests on, in a few sentences.
  std::uint64_t tried = 0;  ///< Inputs that were run.
  std::optional<int> latency;
  std::optional<Counterexample> counterexample;  ///< It has been run on the code itself.
  std::optional<Network> network;                ///< What the hardware is proved to compute.
  /// That network's figures. For software they come from its binary inputs, and hold only if it is a network.
  std::optional<RankDistribution> quality;
  std::vector<std::string> assumptions;
  std::optional<Replay> replay;  ///< With a counterexample; for software, only if that needs an earlier call.
  /// False for one of axmed's own circuits that drops bits or has a threshold. `quality` is then of its network alone.
  bool plain = true;
  std::optional<double> max_error;  ///< For those circuits, as in Exported.
  std::string simulator;  ///< The event simulator in which the HDL source was run beside its gates; or else empty.
  bool synthesis_only = false;  ///< True if no simulator could run it, so that only the gates were checked.
  std::optional<Disagreement> disagreement;  ///< For the counterexample, if the source and the gates differ there.

  /// True only if that is proved, and false if an error was seen, or is proved to be there.
  [[nodiscard]] std::optional<bool> exact() const {
    return counterexample    ? std::optional(false)
           : proved && plain ? std::optional(!quality || quality->exact())
                             : std::nullopt;
  }
};

/// Verilog, SystemVerilog or VHDL. Throws InputError for a design that does not compile, whose ports are unclear, or
/// that has feedback; and Cancelled if the time runs out before it is elaborated. This runs the source in a simulator,
/// with the caller's rights.
[[nodiscard]] CheckResult check_hardware(const CheckParams& params, const HardwareInterface& interface = {});

/// C or C++, with the compiler that CC or CXX names. This runs the code, with the caller's rights.
[[nodiscard]] CheckResult check_software(const CheckParams& params, const SoftwareInterface& interface);

/// Whether the extension is one of Verilog, SystemVerilog or VHDL.
[[nodiscard]] bool names_hardware(const std::filesystem::path& path);

/// A sentence on what axmed has in the place of the code: networks that err no more.
[[nodiscard]] std::string alternatives_to(const CheckResult& result);

}  // namespace axmed
