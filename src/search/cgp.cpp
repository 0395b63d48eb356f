/// The published search: Cartesian genetic programming on one row of nodes, with a (1 + lambda) strategy in which an
/// offspring that is no worse replaces its parent. Stage one lowers the cost until the cost is inside a window of
/// target * (1 +/- epsilon). Stage two minimises Q, and rejects any cost outside that window.
///
/// The paper's only goal is the least Q at a target cost. For any other goal, offspring are ranked by their merit under
/// that goal.
#include <cmath>
#include <memory>

#include "analysis/engines.hpp"
#include "analysis/paper.hpp"
#include "search/methods.hpp"
#include "support/random.hpp"

namespace axmed {
namespace {

/// A network as a list of integer genes. Each node has three genes: its two sources, and whether its first output is
/// the maximum. One last gene names the network's output.
class Chromosome {
 public:
  explicit Chromosome(const Network& net) : inputs_(net.inputs()), rank_(net.rank()) {
    for (const Node& node : net.nodes()) genes_.insert(genes_.end(), {node.a, node.b, 0});
    genes_.push_back(net.output());
  }

  /// Sets one random gene to a random value. A source can only be an input or an output of an earlier node, so the
  /// graph stays acyclic.
  void mutate(Random& random) {
    const int gene = random.below(static_cast<int>(genes_.size()));
    genes_[gene] = random.below(gene % 3 == 2 ? 2 : inputs_ + 2 * (gene / 3));
  }

  /// Returns the network of the active nodes. A Network's node always has the minimum first, so `signal` swaps the two
  /// outputs of each node whose third gene is 1.
  [[nodiscard]] Network decode() const {
    const auto signal = [&](int source) {
      if (source < inputs_) return source;
      return inputs_ + ((source - inputs_) ^ genes_[(source - inputs_) / 2 * 3 + 2]);
    };
    std::vector<Node> nodes;
    for (std::size_t i = 0; i + 1 < genes_.size(); i += 3) nodes.push_back({signal(genes_[i]), signal(genes_[i + 1])});
    return Network(inputs_, std::move(nodes), signal(genes_.back()), rank_).pruned();
  }

 private:
  int inputs_;
  int rank_;
  std::vector<int> genes_;
};

class Evolution {
 public:
  Evolution(const Design& start, const Goal& goal, const SearchParams& params)
      : goal_(goal), params_(params.cgp), random_(params.seed), parent_{Chromosome(start.network), start} {
    if (params_.engine == Engine::paper) paper_.emplace(start.network.inputs(), AnalysisParams{}.memory_bytes);
    if (!minimizes_q(goal)) return;
    // The window ends at the limit, so that whatever stage two accepts also meets the goal.
    window_.high = goal.max_cost.value_or(0);
    window_.low = window_.high / (1 + params_.epsilon) * (1 - params_.epsilon);
  }

  /// Makes `lambda` offspring, and replaces the parent with the fittest offspring if that is no worse. Any offspring
  /// that beats `best` under the goal also replaces `best`.
  void run_generation(Meter& meter, Design& best) {
    std::optional<Individual> fittest;
    for (int i = 0; i < params_.lambda && !meter.finished(); ++i) {
      Chromosome child = parent_.chromosome;
      for (int h = 0; h < params_.mutations; ++h) child.mutate(random_);
      meter.add(1);
      auto design = evaluate(child.decode());
      if (!design) continue;
      if (is_better(goal_, *design, best)) best = *design;
      if (fitness(*design) <= fitness(fittest ? fittest->design : parent_.design)) {
        fittest = {std::move(child), std::move(*design)};
      }
    }
    if (fittest) parent_ = std::move(*fittest);
  }

 private:
  struct Individual {
    Chromosome chromosome;
    Design design;
  };

  /// Returns how far the cost lies outside the window, or 0 for a cost inside it.
  [[nodiscard]] double outside_window(const Cost& cost) const {
    const double value = cost.in(goal_.model);
    return std::max({value - window_.high, window_.low - value, 0.0});
  }

  /// Ranks a design; less is better. When Q is minimised, the limits on distance and latency come first, then the
  /// distance of the cost from the window, and then Q. This one order gives both stages of the search.
  [[nodiscard]] Merit fitness(const Design& design) const {
    if (!minimizes_q(goal_)) {
      const Merit merit = merit_of(goal_, design);
      return {merit.shortfall, merit.objective};
    }
    const double hard = merit_of(goal_, 0, design.cost.latency, 0, design.quality.distance()).shortfall;
    return {hard, outside_window(design.cost), design.quality.q};
  }

  /// Analyses an offspring exactly. Returns nothing if the offspring loses on its cost alone, or is too hard to
  /// analyse.
  std::optional<Design> evaluate(const Network& net) {
    if (net == parent_.design.network) return parent_.design;
    const Cost cost = goal_.cost_of(net);
    if (minimizes_q(goal_) && fitness(parent_.design).shortfall == 0) {
      if (outside_window(cost) > outside_window(parent_.design.cost)) return std::nullopt;
    }
    if (params_.engine == Engine::automatic) return prove(net, goal_, proof_effort);
    return Design{net, paper_ ? distribution_from(net, paper_->count(net)) : analyze(net, {params_.engine}), cost};
  }

  const Goal& goal_;
  CgpParams params_;
  Random random_;
  Individual parent_;
  Interval window_;
  std::optional<PaperEngine> paper_;
};

}  // namespace

void search_cgp(const Design& start, const Goal& goal, const SearchParams& params, Meter& meter, Design& best) {
  Evolution evolution(start, goal, params);
  while (!meter.finished() && !is_optimal(goal, best)) {
    evolution.run_generation(meter, best);
    meter.report(best);
  }
}

}  // namespace axmed
