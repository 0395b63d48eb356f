/// Finds the mean energy of one change on each pin of each cell, and multiplies it by the changes that were counted.
#include "gates/energy.hpp"

#include <algorithm>

namespace axmed::gates {
namespace {

/// Averages the tables that have the same supply and the same related pin. A table with a `when` condition is weighted
/// by the share of the time for which the condition held.
struct Mixture {
  double weighted = 0;       ///< The sum of share * figure, over the tables with a condition.
  double share = 0;          ///< The sum of those shares.
  double sum = 0;            ///< The unweighted sum of the figures of the tables with a condition.
  double count = 0;          ///< The number of tables with a condition.
  double default_sum = 0;    ///< The sum of the figures of the tables without a condition.
  double default_count = 0;  ///< The number of tables without a condition.

  /// Returns the mean figure. The tables without a condition cover the time in which no condition held. If there are no
  /// such tables, that time costs nothing on an input pin: an input's tables leave out the states in which the output
  /// changes too, since that energy is charged to the output. For an output pin or for leakage, some table `must_apply`
  /// at all times, so the shares are scaled to add up to 1.
  [[nodiscard]] double mean(bool must_apply) const {
    if (share < 1 && default_count > 0) return weighted + (1 - share) * default_sum / default_count;
    if (share < 1 && !must_apply) return weighted;
    return share > 0 ? weighted / share : sum / count;
  }
};

/// Returns the mean energy of one change of a pin on `net`, or a cell's mean leakage power, from the tables in `arcs`.
/// `must_apply` is true for an output pin and for leakage. The related pins of an output are weighted by how often each
/// changed, and the figures of different supplies are added up.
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
