/// The fast method: rounds of short annealing chains, one on each thread. One long chain sticks in the first good basin
/// that it finds, so early rounds set out from many constructions, and later ones mostly reheat the best results.
///
/// Threads share nothing within a round and their results are merged in order, so timing cannot change the outcome.
#include <algorithm>
#include <cmath>
#include <future>
#include <mutex>

#include "search/methods.hpp"
#include "search/portable_math.hpp"
#include "search/starts.hpp"
#include "search/walker.hpp"

namespace axmed {
namespace {

/// One chain's life.
struct Episode {
  Start start;
  Freeze freeze;
  std::vector<Bits> counterexamples;
  double hot = 0;
  double cold = 0;
  std::uint64_t seed = 0;
  std::uint64_t evaluations = 0;  ///< As good as unlimited, if the budget is in time.
  double until = 0;               ///< Then, the share of the time at which it ends.
};

/// Tight goals need the rare inputs that only a frozen prefix lets a chain see; loose ones need the freedom. Large
/// networks must keep enough of their first layers to remain provable.
Freeze choose_freeze(const Layout& layout, const Goal& goal, bool tight, Random& random) {
  const int n = layout.inputs;
  const int tail = static_cast<int>(layout.sharing.size()) - 1;
  const bool free = random.below(100) < (!tight ? 90 : tail > 0 ? 60 : 12);
  if (tail > 0) return {{free ? std::min((n > 31 ? 1 : 0) + random.below(tail), tail) : tail, 0}};
  const auto depths = [](int first, int last) {
    Freeze levels;
    for (int depth = first; depth <= last; ++depth) levels.emplace_back(0, depth);
    return levels;
  };
  if (goal.max_distance && !(free && goal.max_distance == 0)) return depths(n > 31 ? 4 : 0, 32);
  if (n > 50) return {{0, n > 96 ? 15 : 10}};
  if (n > 31) return {{0, free && !tight ? 3 : 4}};
  return depths(0, free ? 0 : 4);
}

class Population {
 public:
  Population(const Goal& goal, const SearchParams& params, Meter& meter, Design& best)
      : goal_(goal),
        params_(params),
        meter_(meter),
        best_(best),
        inputs_(best.network.inputs()),
        shown_(best),
        random_(params.seed) {}

  /// The textbook network is no better a start than the chains' own.
  void add_start(const Design& design) {
    if (params_.own_starts && design.network == textbook(design.network)) return;
    if (auto start = to_start(design.network)) return given_.push_back({design, std::move(*start)});
    if (!params_.on_note) return;
    params_.on_note("the search sets out from its own networks, and keeps the given one only if it finds no better: " +
                    why_no_start(design.network));
  }

  void run() {
    const std::uint64_t rounds = planned_rounds();
    for (std::uint64_t round = 0; round < rounds && !meter_.finished() && !is_optimal(goal_, best_); ++round) {
      std::vector<Episode> episodes;
      std::uint64_t evaluations = meter_.evaluations_left() / (rounds - round);
      for (int left = params_.threads; left > 0; --left) {
        episodes.push_back(next_episode(static_cast<double>(round) / static_cast<double>(rounds)));
        episodes.back().evaluations = evaluations / left;
        episodes.back().until = static_cast<double>(round + 1) / static_cast<double>(rounds);
        evaluations -= episodes.back().evaluations;
      }
      std::vector<std::future<std::optional<Find>>> finds;
      for (const Episode& episode : episodes) {
        const bool here = finds.empty();
        finds.push_back(std::async(here ? std::launch::deferred : std::launch::async,
                                   [this, &episode, here] { return anneal(episode, here); }));
      }
      for (auto& find : finds) admit(find.get());
    }
  }

 private:
  /// Chains get longer with the network, and slowly with the budget.
  [[nodiscard]] std::uint64_t planned_rounds() const {
    const double n = best_.network.inputs();
    const double per_second = 2.5e7 / (n + 2);
    const double each = params_.budget.evaluations ? static_cast<double>(*params_.budget.evaluations) / params_.threads
                                                   : params_.budget.seconds * per_second;
    const double shortest = 20'000 + 100 * n * n * n;
    const double length = std::max(shortest, std::sqrt(shortest * each / 30));
    return static_cast<std::uint64_t>(std::clamp(each / length + 0.5, 1.0, 1e9));
  }

  Episode next_episode(double done) {
    const bool weighs_q = goal_.max_q || minimizes_q(goal_);
    const double hot_without_q = counts_registers(goal_.model) ? 0.4 : 0.24;
    Episode episode{.hot = weighs_q ? 0.16 : hot_without_q, .cold = weighs_q ? 0.05 : 0.11, .seed = random_.next()};
    const std::vector<Find>& parents = elite_.empty() ? given_ : elite_;
    const double fresh_share = !params_.own_starts ? 0 : done < 0.4 ? 1 : 0.2;
    if (next_given_ < given_.size() && (!params_.own_starts || next_given_ <= fresh_)) {
      episode.start = given_[next_given_++].start;
    } else if (parents.empty() || random_.unit() <= fresh_share) {
      episode.start = fresh_start(best_.network, goal_, fresh_++, random_);
    } else {
      const std::size_t first = random_.below(parents.size());
      const Find& parent = parents[std::min(first, random_.below(parents.size()))];
      episode.start = parent.start;
      episode.counterexamples = parent.counterexamples;
      episode.hot *= 0.6 + 0.6 * random_.unit();
    }
    const bool tight = goal_.max_distance || goal_.max_q.value_or(best_.quality.q) < 0.1;
    episode.freeze = choose_freeze(episode.start.layout, goal_, tight, random_);
    return episode;
  }

  std::optional<Find> anneal(const Episode& episode, bool reports) {
    const bool counted = params_.budget.evaluations.has_value();
    const double begun = meter_.done();
    if (counted ? episode.evaluations == 0 : begun >= episode.until) return std::nullopt;
    const Watch watch = meter_.watch();
    std::optional<Walker> walker;
    try {
      walk(walker.emplace(goal_, episode.start, episode.freeze, episode.counterexamples, episode.seed), episode, begun,
           reports);
      return walker->finish();
    } catch (const Cancelled&) {
      return walker ? walker->best() : std::nullopt;
    }
  }

  void walk(Walker& walker, const Episode& episode, double begun, bool reports) {
    const bool counted = params_.budget.evaluations.has_value();
    const std::uint64_t n = inputs_;
    // A short chain still needs enough walks for its temperature and its target to fall by degrees.
    const std::uint64_t stride =
        std::min({std::uint64_t{30'000}, 50 * n * n + 1000, std::max<std::uint64_t>(episode.evaluations / 32, 1000)});
    for (std::uint64_t tried = 0; !meter_.must_stop();) {
      const double done = counted ? static_cast<double>(tried) / static_cast<double>(episode.evaluations)
                                  : (meter_.done() - begun) / (episode.until - begun);
      if (done >= 1) break;
      if (done > 0.8) walker.drop_mirror();
      const double temperature = episode.hot * portable_exp(done * portable_log(episode.cold / episode.hot));
      const std::uint64_t walked =
          walker.walk(std::min(stride, episode.evaluations - tried), temperature, done, meter_);
      tried += walked;
      meter_.add(walked);
      show(walker.best(), reports);
    }
  }

  void show(const std::optional<Find>& find, bool reports) {
    if (!params_.on_progress) return;
    std::unique_lock lock(shown_mutex_);
    if (find && is_better(goal_, find->design, shown_)) shown_ = find->design;
    if (!reports) return;
    const Design shown = shown_;
    lock.unlock();
    meter_.report(shown);
  }

  /// Keeps the best few, and only one of those that are equally good.
  void admit(std::optional<Find> find) {
    if (!find) return;
    if (is_better(goal_, find->design, best_)) best_ = find->design;
    const auto merit = [&](const Find& other) { return merit_of(goal_, other.design); };
    std::erase_if(elite_, [&, own = merit(*find)](const Find& other) { return merit(other) == own; });
    elite_.push_back(std::move(*find));
    std::ranges::sort(elite_, {}, merit);
    if (elite_.size() > std::min<std::size_t>(8, 2 + fresh_ / 3)) elite_.pop_back();
  }

  const Goal& goal_;
  const SearchParams& params_;
  Meter& meter_;
  Design& best_;  ///< Written while chains run, so only the calling thread may look at it.
  int inputs_;
  Design shown_;  ///< For the progress report only.
  std::mutex shown_mutex_;
  Random random_;
  std::vector<Find> given_;
  std::size_t next_given_ = 0;
  std::size_t fresh_ = 0;
  std::vector<Find> elite_;
};

}  // namespace

void search_fast(const std::vector<Design>& starts, const Goal& goal, const SearchParams& params, Meter& meter,
                 Design& best) {
  if (params.own_starts) {
    for (const Network& net : fallbacks(best.network)) {
      if (goal.max_cost && cost_of(net, goal.technology).in(goal.model) > *goal.max_cost) continue;
      const auto proved = prove(net, goal.technology, proof_effort);
      if (proved && is_better(goal, *proved, best)) best = *proved;
    }
  }
  Population population(goal, params, meter, best);
  for (const Design& start : starts) population.add_start(start);
  population.run();
}

}  // namespace axmed
