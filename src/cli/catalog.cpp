#include "axmed/catalog.hpp"

#include "cli/catalog_filter.hpp"
#include "cli/console.hpp"
#include "cli/json_output.hpp"
#include "cli/text_output.hpp"

namespace axmed::cli {
namespace {

class Catalog : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"catalog", "List the built-in networks; catalog:NAME then stands for one",
            "axmed catalog --inputs 25 --max-q 0.02"};
  }

  void declare(Options& options) override {
    filter_.declare(options);
    options.flag("--front", "Only those that no other beats in cost and Q", front_);
    options.flag("--names", "Only list every name, without proving anything", names_);
    costs_.declare(options);
  }

  Exit run(const Invocation& invocation) override {
    if (names_) {
      if (filter_.given() || front_ || invocation.json)
        throw InputError("--names lists every name, and takes no other flag");
      for (const CatalogEntry& entry : catalog()) print(entry.name + "\n");
      return Exit::done;
    }
    std::vector<NamedDesign> designs = filter_.select(costs_.goal());
    if (front_) designs = pareto_front(std::move(designs), costs_.goal().model, FrontOf::q);
    if (!invocation.json) {
      print(designs.empty() ? "No entry matches; 'axmed design' searches for any size and goal.\n" : text_of(designs));
      return Exit::done;
    }
    std::vector<Record> origins;
    origins.reserve(designs.size());
    for (const NamedDesign& named : designs) origins.push_back({{{"found_by", catalog_entry(named.name).found_by}}});
    print(json_of(designs, origins));
    return Exit::done;
  }

 private:
  CatalogFilter filter_;
  CostFlags costs_;
  bool front_ = false;
  bool names_ = false;
};

}  // namespace

void CatalogFilter::declare(Options& options) {
  options.integer("--inputs", "N", "Ordinary networks with this many inputs", inputs_, 1, max_inputs)
      .excludes(options.window("Sliding networks for this window", window_));
  options.parsed("--max-q", "Q", "With at most this mean squared rank error", max_q_, parse_amount);
  options.integer("--max-distance", "D", "That never err by more than D ranks", max_distance_, 0, max_inputs)
      .excludes(options.action("--exact", "That never err", [this] { max_distance_ = 0; }));
  options.parsed("--max-cost", "C", "That cost at most this", max_cost_, parse_amount);
  options.integer("--max-latency", "L", "That take at most L clocks", max_latency_, 0, max_nodes);
}

std::vector<NamedDesign> CatalogFilter::select(const Goal& costs) const {
  std::vector<NamedDesign> designs;
  for (const CatalogEntry& entry : catalog()) {
    const Network& net = entry.network;
    const Sliding* graph = net.sliding();
    if (inputs_ && (graph != nullptr || net.inputs() != inputs_)) continue;
    if (window_ && (graph == nullptr || graph->window != window_)) continue;
    const Cost cost = cost_of(net, costs.technology);
    const auto over = [](auto value, const auto& limit) { return limit && value > *limit; };
    if (over(entry.q, max_q_) || over(entry.distance, max_distance_) || over(cost.in(costs.model), max_cost_) ||
        over(cost.latency, max_latency_))
      continue;
    designs.push_back({entry.name, "catalog:" + entry.name, {net, analyze(net), cost}});
  }
  sort_for_front(designs, costs.model, FrontOf::q);
  return designs;
}

std::unique_ptr<Command> catalog_command() { return std::make_unique<Catalog>(); }

}  // namespace axmed::cli
