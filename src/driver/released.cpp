/// The released functions that export, measure and build circuits. Each converts its arguments to the internal
/// specification, checks them against the rules of the option table, and calls the code that the commands use.
#include "driver/released.hpp"

#include "codegen/unit.hpp"
#include "driver/export.hpp"
#include "driver/options.hpp"

namespace axmed {
namespace {

/// Calls visit(member, field) for each member of ExportParams that has a field of the same type in the specification.
void for_each_pair(auto& params, auto& spec, const auto& visit) {
  auto& selection = spec.selection;
  visit(params.format, spec.format);
  visit(params.name, selection.name);
  visit(params.command, spec.command);
  visit(params.remark, spec.remark);
  visit(params.width, selection.width);
  visit(params.is_signed, selection.is_signed);
  visit(params.pixels, selection.pixels);
  visit(params.border, selection.border);
  visit(params.border_value, selection.border_value);
  visit(params.threshold, selection.switching.threshold);
  visit(params.runtime_threshold, selection.switching.from_port);
  visit(params.replacement, selection.switching.replacement);
  visit(params.pipeline, selection.style.pipeline);
  visit(params.retime, selection.style.retime);
  visit(params.lookahead, selection.style.lookahead);
  visit(params.half_level, selection.style.half_level);
  visit(params.gate_comparators, selection.style.gate_comparators);
  visit(params.share_pairs, selection.style.share_pairs);
  visit(params.ring, selection.style.ring);
  visit(params.frame_width, spec.video.frame_width);
  visit(params.frame_height, spec.video.frame_height);
  visit(params.channels, spec.video.channels);
  visit(params.runtime_size, spec.video.runtime_size);
  visit(params.pad_bytes, spec.video.pad_bytes);
  visit(params.line_gap, spec.video.line_gap);
  visit(params.bayer, spec.video.bayer);
  visit(params.line_sync, spec.video.line_sync);
  visit(params.pass_channel, spec.video.pass_channel);
  visit(params.bypass, spec.video.bypass);
  visit(params.memory_module, spec.video.memory_module);
  visit(params.memory, spec.video.memory);
  visit(params.scan, spec.scan);
  visit(params.clock_enable, spec.clock_enable);
  visit(params.valid, spec.valid);
  visit(params.window, spec.window);
  visit(params.package, spec.package);
  visit(params.image, spec.image);
  visit(params.type, spec.c.type);
  visit(params.nan_largest, spec.c.nan_largest);
}

/// Adds the circuit and the target to a request that came through the library, and checks the request.
Request checked(Request request, const ExportParams& circuit, const Target& target) {
  request.circuit = spec_of(circuit);
  request.device = target;
  request.has_border = true;  // The library uses the border that it is given.
  options::check_for_library(request);
  std::tie(request.seed, request.interrupt) = std::tie(target.data.seed, target.interrupt);
  if (target.on_note) request.on_note = target.on_note;
  return request;
}

ExportSpec checked_spec(const ExportParams& params, const Target& target = {}) {
  return checked({}, params, target).circuit;
}

}  // namespace

ExportSpec spec_of(const ExportParams& params) {
  ExportSpec spec;
  for_each_pair(params, spec, [](const auto& member, auto& field) { field = member; });
  spec.set_format(params.format);
  spec.selection.style.arch = &info_of(params.arch);
  // In a Precision, 0 stands for all bits. A 0 that was given must still be refused, so it becomes -1.
  const auto bits = [](std::optional<int> given) { return given == 0 ? -1 : given.value_or(0); };
  spec.selection.style.precision = {bits(params.keep_bits), bits(params.compare_bits)};
  return spec;
}

ExportParams params_of(const ExportSpec& spec) {
  const Style& style = spec.selection.style;
  ExportParams params{.arch = spelt<Architecture>(style.arch->name),
                      .keep_bits = style.precision.kept(),
                      .compare_bits = style.precision.compared()};
  for_each_pair(params, spec, [](auto& member, const auto& field) { member = field; });
  return params;
}

std::string export_network(const Network& net, const ExportParams& params) {
  return checked_unit(net, checked_spec(params), params.quality).code();
}

std::string export_testbench(const Network& net, const ExportParams& params, const std::string& header) {
  return checked_unit(net, checked_spec(params), params.quality).bench(header);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is released.
Exported export_proved(const Network& net, ExportParams params, const ExportJob& job) {
  return analyse_and_export(net, checked_spec(params), job);
}

Measurement synthesize(const Network& net, const Target& target, const ExportParams& circuit) {
  return measure_network(net, target, checked_spec(circuit, target), circuit.quality);
}

std::vector<Synthesized> run_synthesis(const SynthesisRequest& given) {
  Request request = checked({}, given.circuit, given.target);
  request.limits.pricing.technology = given.technology;
  if (given.on_progress)
    request.on_progress = [&](const Progress& now) { given.on_progress(static_cast<std::size_t>(now.done)); };
  return request.synthesize(given.networks);
}

BuildResult build(const BuildParams& params) {
  Request request{.output = params.file,
                  .reading = {.rank = params.rank},
                  .limits = {.inputs = params.inputs != 0 ? std::optional(params.inputs) : std::nullopt,
                             .window = params.window,
                             .max_q = params.max_q,
                             .max_distance = params.max_distance},
                  .footprint = params.footprint,
                  .clamp = params.clamp,
                  .evaluations = params.evaluations,
                  .threads = params.threads,
                  .job = {.testbench = params.testbench, .bundle = params.bundle},
                  .quality = params.pictures,
                  .building = {.goal = {params.period_ns, params.minimize, params.exhaustive, params.margin},
                               .max_error = params.max_error,
                               .weighs_thresholds = params.weighs_thresholds,
                               .prove = params.prove}};
  ExportSpec circuit = spec_of(params.circuit);
  circuit.selection.style = {};  // The build chooses the style.
  request.on_progress = [&](const Progress& now) {
    if (params.on_progress && now.share())
      params.on_progress(static_cast<int>(now.done), static_cast<int>(now.total - now.done));
  };
  return checked(std::move(request), params_of(circuit), params.target).build(params.networks);
}

std::vector<std::string> BuiltCircuit::flags() const { return options::flags_of(spec_of(circuit)); }

}  // namespace axmed
