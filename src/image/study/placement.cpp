/// Implements place(), which searches for the assignment of window pixels to network inputs that brings the network's
/// output closest to the exact filter's.
///
/// Q, the mean squared rank error, is the same for every assignment. On pictures, however, neighbouring pixels are
/// similar, so it matters which pixels are compared first. The search minimises the loss 1 - SSIM. Several chains of
/// simulated annealing run on a small mosaic. Their results and the original order are compared on a larger mosaic,
/// where the best order is then polished by accepting only improvements. The reported scores come from held-out tiles.
#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "image/study/mosaic.hpp"
#include "support/random.hpp"
#include "support/threads.hpp"

namespace axmed {
namespace {

constexpr std::size_t chains = 4;
constexpr std::size_t tiles_for_chains = 30;
constexpr std::size_t tiles_for_polish = 200;
constexpr std::size_t tiles_for_report = 1000;
/// The annealing temperatures at the start and at the end, as fractions of the current loss.
constexpr double first_temperature = 0.02;
constexpr double last_temperature = 0.001;
/// The polish gets one in this many of the budget's candidates. A candidate of the polish takes several times as long
/// as a candidate of a chain, because the polish uses the larger mosaic.
constexpr std::uint64_t candidates_per_polish = 20;

/// A permutation: element i is the new position of input i of an ordinary network, or of row i of a sliding network.
using Order = std::vector<int>;

/// Returns the network with every reference to input (or row) i replaced by a reference to order[i].
Network rearranged(const Network& net, const Order& order) {
  const auto move = [&](Signal& signal) { signal = signal < std::ssize(order) ? order[signal] : signal; };
  if (net.sliding() != nullptr) {
    Sliding graph = *net.sliding();
    for (SlidingNode& node : graph.nodes) {
      move(node.a.signal);
      move(node.b.signal);
    }
    move(graph.output.signal);
    return Network(graph, net.rank());
  }
  std::vector<Node> nodes = net.nodes();
  for (Node& node : nodes) {
    move(node.a);
    move(node.b);
  }
  Signal output = net.output();
  move(output);
  return {net.inputs(), std::move(nodes), output, net.rank()};
}

class Placer {
 public:
  Placer(const Network& net, const PlaceParams& params)
      : net_(net),
        params_(params),
        window_(window_for(net, params.study.window)),
        conditions_(conditions_of(params.study)),
        tiles_(cut_tiles(params.study)),
        kernel_(kernel_of(net)),
        given_(net.sliding() != nullptr ? window_.height : net.inputs()),
        budget_(
            params.evaluations.value_or(std::min<std::uint64_t>(2000 + 16 * given_.size() * given_.size(), 40'000))) {
    std::iota(given_.begin(), given_.end(), 0);
  }

  Placement run() {
    const std::uint64_t seed = params_.study.seed;
    const std::uint64_t polish = budget_ / candidates_per_polish;
    const Mosaic large = mosaic(tiles_.training, tiles_for_polish, seed);
    // Finalist 0 is the given order, unchanged. Chain 1 starts from the given order, and the other chains start from
    // random orders.
    std::vector<std::pair<double, Order>> finalists(chains + 1, {0, given_});
    in_parallel(finalists.size(), params_.threads, [&](std::size_t chain) {
      auto& [loss, order] = finalists[chain];
      Random random(seed + chain);
      if (chain > 1 && budget_ > 0) random.shuffle(order);
      if (chain > 0)
        anneal(mosaic(tiles_.training, tiles_for_chains, seed), (budget_ - polish) / chains, 1, order, random);
      Plane scratch;
      loss = loss_of(large, order, scratch);
    });
    Order best = std::ranges::min_element(finalists, {}, &std::pair<double, Order>::first)->second;
    Random random(seed);
    anneal(large, polish, 0, best, random);

    const Mosaic unseen = mosaic(tiles_.held_out, tiles_for_report, seed + 1);
    Plane scratch;
    return {rearranged(net_, best), places_of(best), 1 - loss_of(unseen, given_, scratch),
            1 - loss_of(unseen, best, scratch)};
  }

 private:
  [[nodiscard]] Mosaic mosaic(const std::vector<Plane>& tiles, std::size_t count, std::uint64_t seed) const {
    return {tiles, count, conditions_, seed, window_, net_.rank()};
  }

  /// Returns the window position that each input of the unrolled network reads. For a sliding network, an input moves
  /// with its row and keeps its column.
  [[nodiscard]] std::vector<int> places_of(const Order& order) const {
    if (net_.sliding() == nullptr) return order;
    std::vector<int> places(net_.inputs());
    for (int i = 0; i < net_.inputs(); ++i) places[i] = order[i / window_.width] * window_.width + i % window_.width;
    return places;
  }

  double loss_of(const Mosaic& mosaic, const Order& order, Plane& scratch) const {
    if (params_.study.interrupt != nullptr && *params_.study.interrupt) throw Cancelled("placing was interrupted");
    return 1 - mosaic.ssim_of(kernel_, places_of(order), scratch);
  }

  /// Runs simulated annealing from the order `best`, and leaves the best order that it finds in `best`. Each candidate
  /// swaps two elements. A candidate that raises the loss by delta is accepted with probability exp(-delta /
  /// temperature), and the temperature's fraction of the loss falls geometrically. `heat` multiplies the temperature,
  /// so with a `heat` of 0 only improvements are accepted.
  void anneal(const Mosaic& mosaic, std::uint64_t candidates, double heat, Order& best, Random& random) {
    Plane scratch;
    Order current = best;
    double loss = loss_of(mosaic, current, scratch);
    double least = loss;
    for (std::uint64_t i = 0; i < candidates && least > 0 && current.size() > 1; ++i) {
      const double done = static_cast<double>(i) / static_cast<double>(candidates);
      const double temperature = heat * loss * first_temperature * std::pow(last_temperature / first_temperature, done);
      const std::size_t a = random.below(current.size());
      const std::size_t b = (a + 1 + random.below(current.size() - 1)) % current.size();
      std::swap(current[a], current[b]);
      const double next = loss_of(mosaic, current, scratch);
      if (next < loss - temperature * std::log(random.unit())) {
        loss = next;
      } else {
        std::swap(current[a], current[b]);
      }
      if (loss < least) std::tie(least, best) = std::tie(loss, current);
      const std::lock_guard lock(progress_mutex_);
      if (params_.on_progress) params_.on_progress(static_cast<double>(++tried_) / static_cast<double>(budget_));
    }
  }

  const Network& net_;
  const PlaceParams& params_;
  Window window_;
  std::vector<Condition> conditions_;
  Tiles tiles_;
  Kernel kernel_;
  Order given_;           ///< The identity, which leaves the network as it was given.
  std::uint64_t budget_;  ///< The number of candidates for all chains and the polish together.
  std::mutex progress_mutex_;
  std::uint64_t tried_ = 0;
};

}  // namespace

Placement place(const Network& net, const PlaceParams& params) {
  if (net.footprint().has_gaps()) throw InputError("the rows of a `footprint` differ, so they cannot be moved");
  if (net.footprint().is_off_centre()) throw InputError("a network with a `centre` of its own cannot be placed");
  if (params.study.gamma) throw InputError("placing compares with the exact filter's own values, and takes no `gamma`");
  return Placer(net, params).run();
}

}  // namespace axmed
