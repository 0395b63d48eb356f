/// Implements build(). It lists the candidates, synthesises those that the Contest proposes, confirms the winner with
/// more placements where the device has a placer, and then proves and exports the winner. If some candidates are not
/// exact, a second contest finds the best exact circuit, against which the saving is measured.
#include "synthesis/build.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <numeric>

#include "axmed/words.hpp"
#include "codegen/unit.hpp"
#include "network/footprint.hpp"
#include "proof/promised.hpp"
#include "rtl/printers.hpp"
#include "support/threads.hpp"
#include "synthesis/contest.hpp"

namespace axmed {
namespace {

/// The factor on the uncertainty of forecasts when energy is minimised. Forecasts of energy are about twice as far off
/// as those of area, and do not model how little a network switches when it reads from a ring.
constexpr double energy_doubt = 2.5;

/// Returns the export parameters that all candidates share. It tries them on the textbook network `like`, so that any
/// fault in the user's request is found before the tools start.
ExportParams base_of(const Network& like, const BuildParams& params) {
  ExportParams base = params.circuit;
  base.window.reset();
  const Unit unit(like, base);
  if (base.image) static_cast<void>(unit.bench(""));
  base = unit.params;
  base.image.reset();
  return base;
}

Flow flow_for(const BuildParams& params, const Network& like, const CircuitSpec& spec) {
  Flow flow(params.target, like, spec);
  refuse_if(params.minimize == Minimize::energy && !flow.library.has_power(),
            "the library has no tables of internal power, or no voltage, so energy cannot be minimised on it");
  return flow;
}

/// The state of one call of build().
class Builder {
 public:
  Builder(const BuildParams& params, const ForPictures& pictures)
      : params_(params),
        pictures_(pictures),
        like_(textbook_network(params)),
        base_(base_of(like_, params)),
        spec_(Unit(like_, base_).spec),
        flow_(flow_for(params, like_, spec_)),
        candidates_(
            candidates_for(like_, spec_, params, pictures.offers ? pictures.offers() : offers_for(like_, params))),
        contest_(candidates_, params.period_ns, params.minimize == Minimize::energy ? energy_doubt : 1) {}

  BuildResult run() {
    if (params_.exhaustive) {
      const std::size_t batch = std::size_t{4} * threads_or_cores(params_.threads);
      for (std::size_t first = 0; first < candidates_.size(); first += batch) {
        std::vector<std::size_t> next(std::min(batch, candidates_.size() - first));
        std::iota(next.begin(), next.end(), first);
        report(static_cast<std::ptrdiff_t>(candidates_.size() - first));
        measure(next);
      }
    }
    for (const bool exact_only : {false, true}) {
      if (exact_only && std::ranges::all_of(candidates_, &Candidate::exact)) break;
      do {
        hold_contest(exact_only);
      } while (!confirm_winner(exact_only));
    }
    while (!confirm_winner(false)) continue;
    if (built_.empty()) throw LimitError("no candidate fits: " + misfit_);
    return conclude();
  }

 private:
  [[nodiscard]] bool in_verilog() const { return info_of(base_.format).language == &verilog_language; }

  /// Reports progress, with at most `left` syntheses still to come.
  void report(std::ptrdiff_t left) const {
    if (params_.on_progress) params_.on_progress(static_cast<int>(built_.size()), static_cast<int>(left));
  }

  /// Returns the index of the smallest synthesised candidate that meets the clock, if there is one.
  [[nodiscard]] std::optional<std::size_t> winner(bool exact_only) const {
    std::optional<std::size_t> best;
    for (const std::size_t index : order_) {
      const BuiltCircuit& built = built_.at(index);
      if (built.meets_clock && candidates_[index].competes(exact_only) &&
          (!best || order_of(built) < order_of(built_.at(*best))))
        best = index;
    }
    return best;
  }

  /// The key by which circuits are ranked: the size, and for equal sizes the mean squared rank error.
  static std::pair<double, double> order_of(const BuiltCircuit& built) { return {built.size, built.quality.q}; }

  /// The contest places each circuit with only one seed, so the winner may have been lucky. This measures such a winner
  /// again with all seeds. Returns false if the winner then misses the clock, and true otherwise.
  bool confirm_winner(bool exact_only) {
    const std::optional<std::size_t> index = winner(exact_only);
    if (!index || built_.at(*index).figures.fmax_by_seed.size() != 1) return true;
    report(1);
    record(*index, synthesised(*index, all_seeds));
    return built_.at(*index).meets_clock;
  }

  /// Synthesises and measures one candidate. For VHDL output, the same circuit is built and measured in Verilog.
  [[nodiscard]] Measurement synthesised(std::size_t index, int seeds) const {
    const Candidate& candidate = candidates_[index];
    CircuitSpec verilog = candidate.spec;
    if (verilog.video) verilog.video->ignores_case = false;
    const Circuit circuit = in_verilog() ? candidate.circuit : build_circuit(candidate.network, verilog);
    return flow_.measure({rtl::print_verilog(*circuit.top), base_.name, candidate.network, verilog.selection,
                          circuit.latency, seeds, params_.threads, params_.period_ns});
  }

  /// Synthesises the most promising candidates, one per thread at a time, until no contender is left, or until the
  /// budget is spent and there is a winner.
  void hold_contest(bool exact_only) {
    const int threads = threads_or_cores(params_.threads);
    const int most = flow_.device.build_model->most_runs;
    for (int left = std::max(exact_only ? most / 2 : most, 3 * threads);; left -= threads) {
      std::vector<std::size_t> next = contest_.contenders(exact_only);
      // Without a winner the search goes past its budget, so that failure is reported only when no remaining candidate
      // could meet the clock.
      if (next.empty() || (left <= 0 && winner(exact_only))) return;
      report(left > 0 ? std::min<std::ptrdiff_t>(left, std::ssize(next)) : std::ssize(next));
      next.resize(std::min<std::size_t>(next.size(), threads));
      measure(next);
    }
  }

  /// Synthesises some candidates in parallel, with one seed each, and records the results. A LimitError means that a
  /// candidate does not fit the device.
  void measure(const std::vector<std::size_t>& indices) {
    std::vector<std::optional<Measurement>> measured(indices.size());
    std::vector<std::string> misfits(indices.size());
    in_parallel(indices.size(), params_.threads, [&](std::size_t i) {
      try {
        measured[i] = synthesised(indices[i], 1);
      } catch (const Cancelled&) {
        throw;
      } catch (const LimitError& error) {
        misfits[i] = error.what();
      }
    });
    for (std::size_t i = 0; i < indices.size(); ++i) {
      if (const std::optional<Measurement>& figures = measured[i]) {
        record(indices[i], *figures);
      } else {
        contest_.record(indices[i], std::nullopt);
        misfit_ = misfits[i];
      }
    }
  }

  /// Stores a measurement, and passes it to the contest. It also analyses the network again, so that the rank errors
  /// that are reported do not rest on the catalogue's figures.
  void record(std::size_t index, const Measurement& figures) {
    const Candidate& candidate = candidates_[index];
    const double size =
        params_.minimize == Minimize::energy ? figures.energy_pj : flow_.device.build_model->size(figures);
    contest_.record(index, Forecast{params_.minimize == Minimize::energy ? 1000 * size : size, figures.period_ns});
    const SelectionSpec& selection = candidate.spec.selection;
    const RankDistribution quality = analyze(candidate.network, {.interrupt = params_.target.interrupt});
    const bool exact = quality.exact() && selection.style.precision.keep_bits == 0 &&
                       selection.threshold.has_value() == spec_.selection.threshold.has_value();
    if (exact != candidate.exact || quality.q > params_.max_q.value_or(quality.q) * (1 + 1e-9) ||
        quality.distance() > params_.max_distance.value_or(max_inputs) ||
        (params_.clamp && clamp_of(candidate.network, quality) != params_.clamp)) {
      throw std::logic_error("the catalogue's figures for a network are not its own");
    }
    if (!built_.contains(index)) order_.push_back(index);
    ExportParams circuit = with_style(base_, selection.style);
    if (candidate.threshold) circuit.threshold = candidate.threshold;
    built_.insert_or_assign(
        index, BuiltCircuit{candidate.network, candidate.source, circuit, quality, candidate.circuit.datapath_latency,
                            figures, size, figures.period_ns <= params_.period_ns,
                            figures.seeds_within(params_.period_ns), max_error_of(quality, selection)});
  }

  /// Proves the chosen circuit, so that a wrong circuit is never written. If the circuit is too large to prove, or a
  /// tool for the proof is missing, the user gets a note instead.
  void prove(Unit& unit, const RankDistribution& quality) const {
    std::optional<std::string> reason;
    try {
      reason = check::prove_unit(unit, quality, params_.target.interrupt);
    } catch (const SystemError& error) {
      reason = error.what();
    }
    if (reason && params_.target.on_note)
      params_.target.on_note("the circuit is not proved, only its network: " + *reason);
  }

  /// Sorts the synthesised circuits into the result, and exports the winner with its figures in its header.
  BuildResult conclude() {
    std::vector<BuiltCircuit>& built = result_.candidates;
    std::ranges::stable_sort(order_, {}, [&](std::size_t index) { return order_of(built_.at(index)); });
    for (const std::size_t index : order_) {
      if (index == winner(false)) result_.chosen = built.size();
      if (index == winner(true)) result_.best_exact = built.size();
      built.push_back(built_.at(index));
    }
    result_.fastest =
        std::ranges::min_element(built, {}, [](const BuiltCircuit& one) { return one.figures.period_ns; }) -
        built.begin();
    result_.device = params_.target.device;
    result_.considered = static_cast<int>(candidates_.size());
    if (result_.chosen) {
      const BuiltCircuit& chosen = built[*result_.chosen];
      ExportParams circuit = chosen.circuit;
      circuit.remark =
          flow_.device.build_model->remark(chosen, params_, in_verilog() ? "" : " the same circuit in Verilog");
      if (!chosen.figures.command.empty() && in_verilog()) {
        result_.measure_again =
            chosen.figures.command + " < " + shell_word(params_.file.empty() ? base_.name + ".v" : params_.file);
        circuit.remark += " To measure it again: " + result_.measure_again;
      }
      if (pictures_.scores) {
        const PictureScores& scores = result_.scores.emplace(pictures_.scores(chosen));
        circuit.remark += fmt::format(
            " On unseen parts of {}, its PSNR against the {} was {:.2f} dB, and the exact filter's {:.2f}.",
            data_of(params_.target), params_.pictures.reference == Reference::clean ? "clean image" : "exact filter",
            scores.psnr, scores.exact_psnr);
        if (circuit.runtime_threshold)
          circuit.remark += fmt::format(" That is with the threshold at {:.0f}.", circuit.threshold.value_or(0));
      }
      circuit.image = params_.circuit.image;
      Unit unit(chosen.network, circuit);
      if (params_.prove) prove(unit, chosen.quality);
      result_.exported = unit.exported(chosen.quality, {.testbench = params_.testbench});
    }
    return std::move(result_);
  }

  const BuildParams& params_;
  const ForPictures& pictures_;
  Network like_;  ///< The textbook network.
  ExportParams base_;
  CircuitSpec spec_;
  Flow flow_;
  std::vector<Candidate> candidates_;
  Contest contest_;
  std::map<std::size_t, BuiltCircuit> built_;  ///< The synthesised circuits, by candidate index.
  std::vector<std::size_t> order_;  ///< The keys of `built_`, in order of synthesis until conclude() sorts them.
  BuildResult result_;
  std::string misfit_;  ///< The message of the last candidate that did not fit the device.
};

}  // namespace

Network textbook_network(const BuildParams& params) {
  const std::optional<Footprint> footprint = footprint_asked(params.window, params.footprint);
  if ((params.inputs != 0) == footprint.has_value())
    throw InputError("a circuit needs a number of inputs or a window, and not both");
  if (!(params.period_ns > 0 && std::isfinite(params.period_ns)))
    throw InputError("the clock's period must be positive");
  if (!(params.max_q.value_or(0) >= 0) || params.max_distance.value_or(0) < 0)
    throw InputError("a limit on error cannot be negative");
  refuse_if(!(params.max_error.value_or(0) >= 0), "a limit on error cannot be negative");
  refuse_if(params.max_error && (params.max_q || params.max_distance || params.pictures.limits()),
            "`max_error` holds only for an exact network, and so excludes the other limits");
  refuse_if(params.max_error && (params.circuit.threshold || params.circuit.runtime_threshold),
            "`max_error` does not hold under a `threshold`");
  refuse_if(params.clamp &&
                (params.rank || params.max_q || params.max_distance || params.max_error || params.pictures.limits()),
            "a `clamp` is one function, and so excludes `rank` and every limit on error");
  if (params.threads < 0) throw InputError("the number of threads cannot be negative");
  const FormatInfo::Kind kind = info_of(params.circuit.format).kind;
  refuse_if(kind != FormatInfo::datapath && kind != FormatInfo::core,
            "only Verilog, VHDL and the video core can be built");
  refuse_if(kind == FormatInfo::core && !footprint, "a video core needs a window");
  if (params.clamp)
    return footprint ? generate_clamp(*footprint, *params.clamp)
                     : generate_clamp(Window{1, params.inputs}, *params.clamp).unrolled();
  Network net = footprint ? generate_exact(*footprint, params.rank) : generate_exact(params.inputs, params.rank);
  if (net.inputs() == 1) throw InputError("one input needs no circuit");
  return net;
}

double period_ns_of(const std::string& clock) {
  double amount = 0;
  const std::size_t cut = std::from_chars(clock.data(), clock.data() + clock.size(), amount).ptr - clock.data();
  std::string unit = clock.substr(std::min(clock.find_first_not_of(' ', cut), clock.size()));
  for (char& c : unit) c = static_cast<char>(c | 0x20);
  // A positive scale converts a period to ns. A negative scale marks a frequency, whose period is -scale / amount ns.
  for (const auto& [name, scale] :
       {std::pair{"ps", 1e-3}, {"ns", 1}, {"us", 1e3}, {"hz", -1e9}, {"khz", -1e6}, {"mhz", -1e3}, {"ghz", -1}}) {
    if (unit == name && amount > 0 && std::isfinite(amount)) return scale > 0 ? amount * scale : -scale / amount;
  }
  throw InputError(fmt::format("expected a frequency or a period with its unit, as in 148.5MHz or 1.1ns, not '{}'",
                               printable(clock)));
}

BuildResult choose_circuit(const BuildParams& params, const ForPictures& pictures) {
  return Builder(params, pictures).run();
}

}  // namespace axmed
