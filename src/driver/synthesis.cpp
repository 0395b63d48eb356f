/// Implements the public functions that measure and build circuits. They check the options, train networks if there is
/// a limit on PSNR, and leave the tools to synthesis/.
#include <fmt/format.h>

#include "codegen/names.hpp"
#include "driver/export.hpp"
#include "driver/options.hpp"
#include "driver/training.hpp"
#include "synthesis/build.hpp"
#include "synthesis/device.hpp"

namespace axmed {

Measurement synthesize(const Network& net, const Target& target, const ExportParams& circuit) {
  options::check_applicable(circuit, target);
  const FormatInfo& format = info_of(circuit.format);
  const auto in_verilog = [](const FormatInfo& other) { return other.language == &verilog_language; };
  refuse_if(!in_verilog(format), "synthesis takes the format " + names_where(formats(), in_verilog));
  refuse_if(format.kind != FormatInfo::core && cost_of(net).cas == 0,
            "the network has no nodes, so there is nothing to synthesise");
  ExportParams top = circuit;
  top.name = "top";
  top.command.clear();
  const Unit unit = checked_unit(net, top);
  if (const std::optional<std::string> fault = circuit.name.empty() ? std::nullopt : name_fault(circuit.name, format))
    throw InputError(fmt::format("'{}' cannot be the name: {}", comment_safe(circuit.name), *fault));
  Measurement figures = Flow(target, unit.network, unit.spec)
                            .measure({unit.code(), top.name, unit.network, unit.spec.selection, unit.latency()});
  // A module's name can influence the tools' results. So the circuit is measured as "top", and the caller's name is put
  // into the netlist afterwards.
  const std::size_t at = figures.netlist.find("module top(");
  if (at != std::string::npos && !circuit.name.empty()) figures.netlist.replace(at + 7, top.name.size(), circuit.name);
  return figures;
}

BuildResult build(const BuildParams& params) {
  BuildParams plain = params;
  plain.circuit = with_style(params.circuit, spec_of({}).selection.style);
  const bool trains = params.pictures.limits();
  Target metered = params.target;
  // On a target without standard cells, the pictures serve only for training, so the check must not refuse them.
  if (trains && !info_of(params.target.device).standard_cells) metered.data = {};
  options::check_applicable(plain.circuit, metered, params.minimize);
  refuse_if(!trains && (params.evaluations || params.pictures.reference != Reference::clean),
            "`evaluations` and `reference` are for `min_psnr`");
  if (!trains) return choose_circuit(plain);

  refuse_if(params.target.data.images.empty(), "`min_psnr` needs `images`");
  StudyParams data = params.target.data;
  data.interrupt = params.target.interrupt;
  data.bayer |= params.circuit.bayer;
  const Trainer trainer(textbook_network(plain), data, params.pictures, params.target.on_note);
  bool reached = true;
  const auto scores = [&](const BuiltCircuit& chosen) {
    return trainer.scores(chosen.network,
                          {chosen.circuit.width, chosen.circuit.keep_bits.value_or(0), chosen.circuit.threshold},
                          reached);
  };
  BuildResult result = choose_circuit(plain, {[&] { return trainer.offers(plain, reached); }, scores});
  result.reached = reached;
  return result;
}

std::vector<Synthesized> run_synthesis(const SynthesisRequest& request) {
  const ExportParams& circuit = request.circuit;
  std::vector<Synthesized> results;
  for (const auto& [source, net] : request.networks) {
    if (request.on_progress) request.on_progress(results.size());
    try {
      results.push_back({name_of(source), request.target.device, synthesize(net, request.target, circuit)});
    } catch (const SystemError& error) {
      throw SystemError(fmt::format("{}: {}", source, error.what()));
    }
    Synthesized& result = results.back();
    const auto saving = [&](auto figure) {
      const double first = results.front().figures.*figure;
      return first > 0 ? 1 - result.figures.*figure / first : 0;
    };
    result.area_saving = saving(&Measurement::area);
    result.power_saving = saving(&Measurement::power_mw);
    result.energy_saving = saving(&Measurement::energy_pj);
    result.lut_saving = saving(&Measurement::luts);
    result.flip_flop_saving = saving(&Measurement::flip_flops);
  }

  // Add the area model's prediction. The model only describes a plain datapath of nodes on standard cells.
  if (!info_of(request.target.device).standard_cells || info_of(circuit.format).kind == FormatInfo::core ||
      circuit.clock_enable || !info_of(circuit.arch).node_for_node || request.target.clock_gating ||
      circuit.keep_bits || circuit.compare_bits || circuit.retime || circuit.ring || circuit.gate_comparators ||
      circuit.threshold || circuit.runtime_threshold) {
    return results;
  }
  const Technology technology =
      request.technology ? *request.technology : calibrate_cells(request.target, circuit.width);
  for (std::size_t i = 0; i < results.size(); ++i)
    results[i].model_area = pipelined_cost(request.networks[i].second, circuit.pipeline, technology).area;
  return results;
}

}  // namespace axmed
