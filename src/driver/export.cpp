/// Analyses a network for the header of its exported file, optionally proves the circuit, and leaves the text to
/// codegen/.
#include "driver/export.hpp"

#include "codegen/bundle.hpp"
#include "proof/promised.hpp"

namespace axmed {
namespace {

/// Returns the exact analysis or, if that exceeds a limit, an estimate by sampling. Throws if the caller's limits rule
/// out the estimate too.
RankDistribution best_analysis(const Network& net, AnalysisParams params) {
  try {
    return analyze(net, params);
  } catch (const Cancelled&) {
    throw;
  } catch (const LimitError&) {
    params.engine = Engine::sample;
    return analyze(net, params);
  }
}

}  // namespace

Unit checked_unit(const Network& net, const ExportSpec& spec, const std::optional<RankDistribution>& given) {
  Unit unit(net, spec);
  if (!given && !unit.needs_exact()) return unit;
  const bool sampled = given && given->estimate && !unit.needs_exact();
  const RankDistribution own =
      sampled ? analyze(net, {.engine = Engine::sample, .samples = given->estimate->samples}) : best_analysis(net, {});
  if (given) {
    // A witness is valid if the network, run on the witness, makes exactly the claimed rank error.
    const auto replays = [&](const std::vector<int>& witness, int error) {
      return error == 0 || (std::ssize(witness) == net.inputs() && evaluate(net, witness) + 1 == net.rank() + error);
    };
    if (given->inputs != net.inputs() || given->rank != net.rank() ||
        (!given->estimate && !own.estimate && given->ones != own.ones) ||
        !replays(given->witness_left, -given->d_left) || !replays(given->witness_right, given->d_right)) {
      throw InputError("the analysis given for the header is not of this network");
    }
  }
  unit.state(own);
  return unit;
}

Exported analyse_and_export(const Network& net, const ExportSpec& spec, const ExportJob& job) {
  Unit unit(net, spec);
  const RankDistribution quality = best_analysis(net, job.analysis);
  refuse_if(job.prove && !unit.hardware.top, "`prove` is for hardware");
  if (const std::optional<std::string> reason =
          job.prove ? check::prove_unit(unit, quality, job.analysis.interrupt) : std::nullopt)
    throw LimitError("the circuit could not be proved: " + *reason);
  Exported result = unit.exported(quality, job);
  if (job.bundle) result.bundle = bundle_of(unit);
  return result;
}

}  // namespace axmed
