#include "gates/energy.hpp"

#include <algorithm>

namespace axmed::gates {
namespace {

/// The tables of one supply and one cause, weighted by how often their conditions held.
struct Mixture {
  double weighted = 0;
  double share = 0;
  double sum = 0;  ///< Of those with a condition, and then of those without.
  double count = 0;
  double default_sum = 0;
  double default_count = 0;

  /// An input's tables leave out the states in which the output changes too, since that is charged to the output. For
  /// an output, one of them `must_apply`.
  [[nodiscard]] double mean(bool must_apply) const {
    if (share < 1 && default_count > 0) return weighted + (1 - share) * default_sum / default_count;
    if (share < 1 && !must_apply) return weighted;
    return share > 0 ? weighted / share : sum / count;
  }
};

/// Several causes are weighted by how often each changes.
double mean_figure(const MappedCircuit& circuit, const MappedCircuit::Instance& instance, const std::vector<Arc>& arcs,
                   const MappedCircuit::Net& net, bool must_apply) {
  std::map<std::string_view, std::map<int, Mixture>> supplies;
  for (const Arc& arc : arcs) {
    const int from = must_apply ? arc.from : -1;
    const double slew = from >= 0 ? circuit.nets()[instance.nets[from]].slew : net.slew;
    double figure = 0;
    for (const Lookup& table : arc.figures)
      figure += table.at(must_apply ? net.load : 0, slew) / static_cast<double>(arc.figures.size());
    Mixture& mixture = supplies[arc.supply][from];
    const double share = arc.when ? circuit.share_of(instance, arc.when) : 0;
    mixture.weighted += share * figure;
    mixture.share += share;
    (arc.when ? mixture.sum : mixture.default_sum) += figure;
    ++(arc.when ? mixture.count : mixture.default_count);
  }
  double total = 0;
  for (const auto& [supply, causes] : supplies) {
    double sum = 0;
    double weights = 0;
    for (const auto& [from, mixture] : causes) {
      const double weight = 1 + (from >= 0 ? static_cast<double>(circuit.nets()[instance.nets[from]].changes) : 0);
      sum += weight * mixture.mean(must_apply);
      weights += weight;
    }
    total += sum / weights;
  }
  return total;
}

}  // namespace

Energy energy_of(const MappedCircuit& circuit) {
  const double clocks = MappedCircuit::lanes * std::max(circuit.counted_clocks(), 1);
  Energy energy;
  for (const MappedCircuit::Instance& instance : circuit.instances()) {
    const Cell& cell = *instance.cell;
    energy.leakage_mw += mean_figure(circuit, instance, cell.leakage, {}, true);
    for (std::size_t i = 0; i < cell.pins.size(); ++i) {
      if (instance.nets[i] < 2) continue;  // The constants.
      const Pin& pin = cell.pins[i];
      const MappedCircuit::Net& net = circuit.nets()[instance.nets[i]];
      const double price = mean_figure(circuit, instance, pin.power, net, pin.is_output) +
                           (pin.is_output ? 0 : pin.capacitance * cell.volts * cell.volts / 2);
      (net.of_clock ? energy.clock : energy.logic) += price * static_cast<double>(net.settled) / clocks;
      energy.glitches += price * static_cast<double>(net.changes - net.settled) / clocks;
      energy.every_signal += net.of_clock ? 0 : price;
    }
  }
  return energy;
}

}  // namespace axmed::gates
