/// Checks the given options against the rules of the option table, and derives the settings that depend on several
/// options, such as the export format.
#include "driver/options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codegen/unit.hpp"
#include "synthesis/device.hpp"

namespace axmed::options {
namespace {

/// Returns whether the option describes the training pictures. With a limit on PSNR, such an option applies on any
/// target.
bool trains(const Option& option) { return listed("images noise levels sigma seed", option.name); }

/// Returns the names of the architectures or devices in `kinds` that list the option. An empty result means that the
/// option applies to all of them.
template <class Info>
std::string takers(const Table<Info>& kinds, const Option& option) {
  return names_where(kinds, [&](const Info& kind) { return listed(kind.options, option.name); });
}

/// Throws InputError if the option is set, but does not apply to the request's format, architecture or target.
void check_applies(const Request& request, const Option& option) {
  if (option.rules.lenient ? !option.given : !option.value.changed || !option.value.changed()) return;
  const auto refuse_unless = [&](bool applies, std::string_view what, std::string_view own, const std::string& others) {
    if (applies || others.empty()) return;
    throw InputError(fmt::format("`{}` does not apply to the {} {}; it is for {}", option.name, what, own, others));
  };
  const auto takes = [&](const FormatInfo& format) { return (option.rules.formats & format.kind) != 0; };
  const FormatInfo& format = info_of(request.circuit.format);
  const ArchitectureInfo& arch = info_of(request.circuit.arch);
  const DeviceInfo& device = info_of(request.device.device);
  refuse_unless(takes(format), "format", format.name, names_where(formats(), takes));
  refuse_unless(listed(arch.options, option.name), "architecture", arch.name, takers(architectures(), option));
  if (request.quality.limits() && trains(option)) return;
  refuse_unless(listed(device.options, option.name), "target", device.name, takers(devices(), option));
}

/// Chooses the export format from the options `format` and `frame`, and from the extension of the output file.
ExportFormat format_for(const Request& request, Commands command) {
  const ExportFormat plain = ExportParams().format;
  const std::optional<ExportFormat> named = export_format_for(request.output);
  const bool language_named = named && info_of(*named).kind == FormatInfo::datapath;
  if (command == exporting) {
    if (request.format == core_of(plain) && language_named) return core_of(*named);
    std::string ends;
    for (const FormatInfo* info : formats())
      ends += info->extensions[0].empty() ? "" : " " + std::string(info->extensions[0]);
    refuse_if(!request.format && !named, "give `format`, or an output that ends in one of" + ends);
    return request.format ? *request.format : named.value_or(plain);
  }
  if (command == build && !language_named && std::filesystem::path(request.output).has_extension())
    throw InputError(request.output + ": the extension picks the language; use .v or .vhd");
  const ExportFormat format = request.format.value_or(named.value_or(plain));
  return request.framed && (command == build || !request.format) ? core_of(format) : format;
}

/// Handles `filter` with a single file argument. That file is the image, and there is no network.
void take_source_for_picture(Request& request, const std::vector<Option>& options) {
  refuse_if(!request.shape(), "give a network and an image, or an image and `window` or `footprint`");
  refuse_if(request.sources.empty(), "give an image");
  request.picture = std::exchange(request.sources, {})[0];
  for (const Option& option : options)
    refuse_if(option.given && option.group == reading_group,
              fmt::format("`{}` is for reading a network, and there is none", option.name));
}

/// Returns the circuit options, bound to `request`. `circuit` and `target` are copied into the request after the
/// binding, so Binding::changed reports which of their members differ from the defaults.
std::vector<Option> bound_to(Request& request, const ExportParams& circuit, const Target& target) {
  std::vector<Option> options = table(request, static_cast<Commands>(exporting | synth | build));
  request.circuit = circuit;
  request.device = target;
  return options;
}

}  // namespace

void Option::give(const Values& values) {
  try {
    value.read(values);
  } catch (const InputError& error) {
    throw InputError(fmt::format("`{}`: {}", name, error.what()));
  }
  given = value.count == Binding::none ? values.at(0).text == "1" : !values.empty();
}

std::string Option::full_help() const {
  std::string only =
      takers(architectures(), *this) + ((command & (synth | build)) != 0 ? takers(devices(), *this) : "");
  if (!only.empty() && command == build && trains(*this)) only += ", and with --min-psnr for any target";
  const bool says_default = value.preset.empty() || help.find("(default") != std::string::npos;
  return help + (only.empty() ? "" : "; for " + only) + (says_default ? "" : " (default: " + value.preset + ")");
}

void conclude(Request& request, Commands command, const std::vector<Option>& options) {
  const auto lacks_picture = [](const Option& option) { return option.name == "picture" && !option.given; };
  if (std::ranges::any_of(options, lacks_picture)) take_source_for_picture(request, options);
  if ((command & (exporting | synth | build)) != 0) {
    request.circuit.format = format_for(request, command);
    request.circuit.name = request.name.value_or(
        export_name_for(command == synth ? request.netlist_file : request.output, request.circuit.format));
    request.circuit.window = request.limits.window;
    // A bare datapath knows nothing of image lines, so `bayer` applies to its data: it is fed one plane at a time.
    if (info_of(request.circuit.format).kind == FormatInfo::datapath && !request.device.data.images.empty())
      std::swap(request.circuit.bayer, request.device.data.bayer);
  }
  for (const Option& option : options) {
    if (!option.given) continue;
    request.has_border |= option.name == "border";
    for (const Option& other : options) {
      if (other.given ? listed(option.rules.excludes, other.name) : other.name == option.rules.needs)
        throw InputError(fmt::format("`{}` {} `{}`", option.name, other.given ? "excludes" : "needs", other.name));
    }
    check_applies(request, option);
  }
  for (const Option& option : options) {
    if (!option.given) continue;
    const bool of_noise = listed("noise levels sigma", option.name);
    refuse_if(command == design && of_noise && request.device.data.images.empty(),
              fmt::format("`{}` needs `images`", option.name));
    if (command != report || request.plots_energy) continue;
    refuse_if(listed("liberty dont_use", option.name), fmt::format("`{}` needs `energy`", option.name));
    refuse_if((of_noise || option.name == "seed") && !request.plots_quality,
              fmt::format("`{}` needs `quality` or `energy`", option.name));
  }
  refuse_if(!request.samples_column.empty() && request.samples_file.empty(), "`column` is for `samples` in a file");
  if (!request.samples_file.empty())
    request.device.samples = read_samples(request.samples_file, request.samples_column);
  if (request.circuit.image && request.circuit.image->data.empty()) request.circuit.image = read_image(request.picture);
}

void check_applicable(const ExportParams& circuit, const Target& target, Minimize minimize) {
  Request request;
  const std::vector<Option> options = bound_to(request, circuit, target);
  request.minimize = minimize;
  for (const Option& option : options) check_applies(request, option);
}

}  // namespace axmed::options

std::vector<std::string> axmed::BuiltCircuit::flags() const {
  Request request;
  std::vector<std::string> flags;
  for (const options::Option& option : options::bound_to(request, circuit, {})) {
    if (options::takers(architectures(), option).empty() || !option.value.changed()) continue;
    std::ranges::replace(flags.emplace_back("--" + std::string(option.name)), '_', '-');
  }
  if (circuit.keep_bits) flags.insert(flags.end(), {"--keep-bits", std::to_string(*circuit.keep_bits)});
  if (circuit.threshold && !circuit.runtime_threshold)
    flags.insert(flags.end(), {"--threshold", fmt::format("{:.0f}", *circuit.threshold)});
  return flags;
}
