/// Exports and measures a network under a specification whose options are known to apply.
#pragma once

#include "codegen/unit.hpp"
#include "synthesis/device.hpp"

namespace axmed {

/// Returns the unit that export_network() writes. Nothing guarantees that a `given` analysis belongs to this network,
/// so the network is then analysed again. Throws InputError if the two analyses disagree.
[[nodiscard]] Unit checked_unit(const Network& net, const ExportSpec& spec,
                                const std::optional<RankDistribution>& given);

/// Does the work of export_proved().
[[nodiscard]] Exported analyse_and_export(const Network& net, const ExportSpec& spec, const ExportJob& job);

/// Returns a unit in Verilog as the circuit to measure. The result refers to `unit`.
[[nodiscard]] Subject subject_of(const Unit& unit);

/// Does the work of synthesize(). `given` is as for checked_unit().
[[nodiscard]] Measurement measure_network(const Network& net, const Target& target, const ExportSpec& spec,
                                          const std::optional<RankDistribution>& given = {});

}  // namespace axmed
