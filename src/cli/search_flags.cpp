#include "search_flags.hpp"

#include "console.hpp"

namespace axmed::cli {

void SearchFlags::declare(Options& options, const std::string& time_help) {
  options.integer("--inputs", "N", "The number of inputs", request_.inputs, 1, max_inputs)
      .excludes(options.window("Design a sliding network for this window; costs are per pixel", request_.window));
  options.integer("--max-distance", "D", "Never err by more than D ranks", max_distance_, 0, max_inputs);
  options.integer("--max-latency", "L", "Take at most L clocks", max_latency_, 0, max_nodes);
  declare_pricing(options, pricing_);

  options.group("Search");
  options.choice("--method", "Ours, or the published one (default: fast)", request_.search.method);
  options.text("--from", "NET", "Start from this network", from_)
      .excludes(options.flag("--cold", "Start from a textbook network, and leave the catalogue alone", request_.cold));
  options.parsed("--time", "SECONDS", time_help, request_.seconds, parse_amount)
      .excludes(options.parsed("--evaluations", "N", "Try this many candidates; the result can then be repeated",
                               request_.search.budget.evaluations, parse_count));
  options.parsed("--seed", "S", "The random seed (default: 1)", request_.search.seed, parse_count);
  options.integer("--threads", "T", "Threads (default: every core)", request_.search.threads, 1, 1024);
  options.integer("--lambda", "N", "cgp: offspring in a generation (default: 4)", request_.search.cgp.lambda, 1,
                  100'000);
  options.integer("--mutations,--h", "H", "cgp: genes changed in each offspring (default: 2)",
                  request_.search.cgp.mutations, 1, 100'000);
  options.parsed("--epsilon", "SHARE", "cgp: half the cost window, as a share of the target (default: 5%)",
                 request_.search.cgp.epsilon, parse_share);
  options.choice("--engine", "cgp: the analysis of each offspring (default: auto)", request_.search.cgp.engine);
  options.group("Options");
  declare_reading(options, reading_, false);
}

DesignRequest SearchFlags::request() const {
  DesignRequest request = request_;
  request.rank = reading_.rank;
  request.goal = pricing_.goal();
  request.goal.max_distance = max_distance_;
  request.goal.max_latency = max_latency_;
  if (from_) {
    ReadOptions reading = reading_;
    reading.inputs = request.inputs;
    request.from = load(*from_, reading).network;
    request.from_name = *from_;
  }
  request.search.on_note = note;
  request.search.interrupt = &catch_interrupts();
  return request;
}

}  // namespace axmed::cli
