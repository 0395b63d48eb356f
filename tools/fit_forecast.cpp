/// Usage: fit_forecast DEVICE|energy [LIBERTY...]
/// Synthesises a seeded sample of build()'s candidates, and fits the device's Parts to them, from their present values.
/// With `energy` it fits those of energy, on gated standard cells.
/// Errors are of logarithms, about each job's own mean, since build() corrects the scale as it measures. Every other
/// circuit is held out: take the new values only if they do better there.
#include <fmt/format.h>

#include <cmath>

#include "driver/offers.hpp"
#include "driver/released.hpp"
#include "rtl/printers.hpp"
#include "support/random.hpp"
#include "support/threads.hpp"
#include "synthesis/candidates.hpp"

namespace axmed {
namespace {

constexpr int circuits_per_job = 24;

struct Sample {
  Network network;
  Circuit circuit;
  Forecast measured;
};
using Job = std::vector<Sample>;

Job measure(const Target& target, const Network& like, const ExportParams& circuit, Random& random) {
  const Flow flow(target, like, spec_of(circuit));
  const std::vector<Offer> offers = offers_for(like, {.limits = {.max_q = 0.5}}, {});
  const BuildGoal goal{.minimize = target.clock_gating ? Minimize::energy : Minimize::area};
  std::vector<Candidate> all = candidates_for(like, spec_of(circuit), offers, flow, goal, 0);
  Job job;
  while (!all.empty() && job.size() < circuits_per_job) {
    const auto drawn = all.begin() + random.below(static_cast<int>(all.size()));
    job.push_back({drawn->network, build_circuit(drawn->network, drawn->spec)});
    all.erase(drawn);
  }
  in_parallel(job.size(), 0, [&](std::size_t i) {
    const Measurement figures = flow.measure({.verilog = rtl::print_verilog(*job[i].circuit.top),
                                              .circuit = job[i].circuit,
                                              .network = job[i].network,
                                              .spec = spec_of(circuit),
                                              .seeds = 1});
    job[i].measured = {flow.device.build_model->size(figures), figures.period_ns, 1000 * figures.energy_pj};
  });
  return job;
}

/// The root mean square errors, of the even circuits or the odd ones.
Forecast error_of(const Parts& parts, const std::vector<Job>& jobs, std::size_t first) {
  Forecast error;
  for (const auto figure : {&Forecast::size, &Forecast::period, &Forecast::energy}) {
    if (jobs[0][0].measured.*figure == 0) continue;
    for (const Job& job : jobs) {
      double sum = 0;
      double squares = 0;
      double count = 0;
      for (std::size_t i = first; i < job.size(); i += 2, ++count) {
        const double off = std::log(forecast(*job[i].circuit.top, parts).*figure / job[i].measured.*figure);
        sum += off;
        squares += off * off;
      }
      error.*figure += (squares / count - sum * sum / (count * count)) / static_cast<double>(jobs.size());
    }
    error.*figure = std::sqrt(error.*figure);
  }
  return error;
}

std::vector<std::pair<std::string, double*>> constants_of(Parts& parts) {
  std::vector<std::pair<std::string, double*>> all;
  for (const auto& [name, part] : {std::pair{"gate", &parts.gate},
                                   {"exclusive_or", &parts.exclusive_or},
                                   {"multiplexer", &parts.multiplexer},
                                   {"comparator", &parts.comparator},
                                   {"flip_flop", &parts.flip_flop}}) {
    all.insert(all.end(), {{fmt::format("{}.size", name), &part->size}, {fmt::format("{}.delay", name), &part->delay}});
  }
  all.insert(all.end(), {{"shared_cell", &parts.shared_cell},
                         {"enable", &parts.enable},
                         {"doubling_width", &parts.doubling_width},
                         {"doubling_load", &parts.doubling_load},
                         {"from_input", &parts.from_input},
                         {"clocking", &parts.clocking},
                         {"storing", &parts.storing},
                         {"switching", &parts.switching},
                         {"glitching", &parts.glitching},
                         {"carrying", &parts.carrying}});
  return all;
}

/// Scales one constant at a time, in ever finer steps. So one that is 0 stays 0, and the flip-flop keeps the units.
Parts fitted(Parts parts, const std::vector<Job>& jobs, bool of_energy) {
  const auto loss = [&] {
    const Forecast error = error_of(parts, jobs, 0);
    return of_energy ? error.energy : std::hypot(error.size, error.period);
  };
  double least = loss();
  for (int round = 0; round < 24; ++round) {
    const double step = 1 + 0.3 * std::pow(0.87, round);
    for (const auto& [name, value] : constants_of(parts)) {
      if (name.starts_with("flip_flop") || name == "clocking" || name.ends_with("ing") != of_energy) continue;
      for (const double factor : {step, 1 / step}) {
        const double before = std::exchange(*value, *value * factor);
        const double now = loss();
        if (!(now < least)) *value = before;
        least = std::min(least, now);
      }
    }
  }
  return parts;
}

void fit(const Target& target) {
  const DeviceInfo& device = info_of(target.device);
  Random random(1);
  const ExportParams core{.format = core_of(ExportParams().format), .name = "top", .width = 6, .frame_width = 32};
  const std::vector<Job> jobs{
      measure(target, generate_exact(9), {.name = "top"}, random),
      measure(target, generate_exact(15), {.name = "top", .width = 5}, random),
      measure(target, generate_exact(Window{3, 3}), {.name = "top", .width = 12}, random),
      measure(target, generate_exact(Window{5, 5}), {.name = "top", .width = 6}, random),
      measure(target, generate_exact(Window{11, 1}), {.name = "top", .clock_enable = true}, random),
      measure(target, generate_exact(Window{3, 3}), core, random)};
  Parts present = device.build_model->parts;
  Parts better = fitted(present, jobs, target.clock_gating);
  fmt::print("{:24}{:>10}{:>10}\n", "", "present", "fitted");
  for (std::size_t i = 0; i < constants_of(present).size(); ++i) {
    const auto [name, value] = constants_of(present)[i];
    fmt::print("{:24}{:10.3g}{:10.3g}\n", name, *value, *constants_of(better)[i].second);
  }
  const Forecast before = error_of(present, jobs, 1);
  const Forecast after = error_of(better, jobs, 1);
  for (const auto& [name, figure] :
       {std::pair{"size", &Forecast::size}, {"period", &Forecast::period}, {"energy", &Forecast::energy}})
    fmt::print("{:24}{:10.1f}{:10.1f}\n", fmt::format("held out: {}, %", name), 100 * before.*figure,
               100 * after.*figure);
}

}  // namespace
}  // namespace axmed

int main(int argc, char** argv) try {
  if (argc < 2) throw axmed::InputError("usage: fit_forecast DEVICE|energy [LIBERTY...]");
  axmed::Target target{.liberty = {argv + 2, argv + argc}, .clock_gating = argv[1] == std::string_view("energy")};
  if (!target.clock_gating) target.device = axmed::spelt<axmed::Device>(argv[1]);
  axmed::fit(target);
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "fit_forecast: %s\n", error.what()));
  return 2;
}
