#include <fmt/core.h>

#include "axmed/driver.hpp"

namespace axmed {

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
    result.lut_saving = saving(&Measurement::luts);
    result.flip_flop_saving = saving(&Measurement::flip_flops);
  }

  // The model describes the plain datapath of nodes alone.
  if (request.target.device != Device::cells || circuit.format != ExportFormat::verilog || circuit.clock_enable ||
      circuit.arch != Architecture::nodes || circuit.retime || circuit.gate_comparators) {
    return results;
  }
  const Technology technology =
      request.technology ? *request.technology : calibrate_cells(request.target, circuit.width);
  for (std::size_t i = 0; i < results.size(); ++i)
    results[i].model_area = pipelined_cost(request.networks[i].second, circuit.pipeline, technology).area;
  return results;
}

}  // namespace axmed
