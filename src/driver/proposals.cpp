/// Lists the datapaths that a build considers, trains networks for the most promising ones, and selects the cheap
/// combinations of network and datapath that meet the limits.
#include "driver/proposals.hpp"

#include <cfloat>
#include <cmath>
#include <set>

#include "network/sliding.hpp"

namespace axmed {
namespace {

constexpr std::uint64_t evaluations_for_build = 1'500'000;
/// The levels per clock cycle that are assumed in the cost that build() trains for.
constexpr int usual_pipeline = 2;
/// The fewest top bits that a network keeps.
constexpr int fewest_bits = 3;
/// The thresholds that are tried, as 8-bit grey levels plus 1. They lie closest just below a visible difference, where
/// each level more lets many more specks through. Those below 4 are for linear pictures, in whose shadows a small
/// difference is visible.
constexpr auto threshold_steps =
    std::to_array<double>({0.25, 0.5, 1, 2, 4, 6, 8, 10, 11, 12, 13, 14, 15, 16, 20, 24, 32, 40, 48, 64});
/// A network is trained for a datapath if a stock network on it comes within this factor of the most loss.
constexpr double within_reach = 1.25;
/// Networks are trained for this many numbers of kept bits under each rule of switching, from the fewest on.
constexpr int trained_widths = 2;
/// A datapath is dropped if its estimated cost exceeds the best datapath's by more than this factor.
constexpr double hopeless = 1.25;
/// A network is not scored if its estimated cost exceeds the best by more than this factor. It is the larger factor,
/// because the estimate is for one architecture only.
constexpr double too_large = 1.6;
/// The area per bit of the centre's registers and multiplexer, and of a threshold's subtractor and comparator, on the
/// scale of estimated_cost().
constexpr double centre_area = 250;
constexpr double threshold_area = 200;

/// The datapaths that differ only in their threshold.
using Family = std::vector<Datapath>;

/// Whether every pixel that the noise changes ends up at an end of the range.
bool is_all_extreme(const StudyParams& data) {
  return std::ranges::all_of(data.noises, [&](Noise noise) {
    return noise == Noise::salt_and_pepper || (noise == Noise::sensor && data.sigma == 0);
  });
}

/// Returns the families for each rule of switching, from the fewest kept bits on. The first rule is the one that was
/// asked for.
std::vector<std::vector<Family>> families_for(const Trainer& trainer, const Request& request) {
  const int width = request.circuit.selection.width;
  const Switching& asked = request.circuit.selection.switching;
  refuse_if(request.quality.min_bits > width, "`min_bits` is more than the `width`");
  // A limit on distance is a promise about every output, which switching would break. So with such a limit, a filter
  // switches only as the user asked.
  const bool may_add = has_centre(trainer.footprint()) && width <= DBL_MANT_DIG && !request.limits.max_distance &&
                       request.building.weighs_thresholds;
  std::vector<Replacement> rules{asked.replacement};
  if (may_add && !asked.replacement.pixels && !asked.has_threshold()) {
    if (is_all_extreme(request.device.data) && width > 1) rules.push_back({Replace::extremes});
    rules.insert(rules.end(), {{Replace::bright}, {Replace::dark}});
  }
  std::set<std::optional<double>> tuned;
  for (const double step : threshold_steps) {
    if (step >= 4 || trainer.gamma() > 1)
      tuned.emplace(std::max(std::floor(std::ldexp(step, std::min(width, DBL_MANT_DIG) - 8)) - 1, 0.0));
  }
  std::vector<std::set<std::optional<double>>> thresholds{
      asked.from_port && !asked.threshold ? tuned : std::set{asked.threshold}};
  if (may_add && !asked.has_threshold()) thresholds.push_back(tuned);
  // Outputs are judged at 8 bits on the display. Only the shadows of linear pictures need more bits than that.
  const int least = request.quality.min_bits.value_or(fewest_bits);
  const int most = std::min(width - 1, std::max(trainer.gamma() > 1 ? 12 : 8, least));

  std::vector<std::vector<Family>> all;
  for (const Replacement& rule : rules) {
    for (const auto& levels : thresholds) {
      all.emplace_back();
      for (int kept = std::min(least, most + 1); kept <= most + 1; ++kept) {
        Family& family = all.back().emplace_back();
        for (const std::optional<double> level : levels)
          family.push_back({width, kept <= most ? kept : 0, level, rule});
      }
    }
  }
  return all;
}

Goal goal_of(const Trainer& trainer, const Request& request) {
  return {.max_q = trainer.most_loss(), .max_distance = request.limits.max_distance, .pipeline = usual_pipeline};
}

/// Returns the area model's figure for the network, times the kept bits, plus the cost of switching.
double estimated_cost(double area, const Datapath& datapath) {
  // Beside the rule for extremes, a threshold needs no subtractor.
  const double threshold = datapath.replacement.pixels == Replace::extremes ? threshold_area / 4 : threshold_area;
  return area * datapath.kept() +
         datapath.width * ((datapath.switches() ? centre_area : 0) + (datapath.threshold ? threshold : 0));
}

/// Whether the request is for a video core that may leave out rows of the window.
bool may_drop_rows(const Trainer& trainer, const Request& request) {
  return request.circuit.is_core && !request.limits.max_distance && has_centre(trainer.footprint()) &&
         2 * trainer.like().rank() == trainer.like().inputs() + 1;
}

/// Whether a core with the requested options can be built on the footprint.
bool suits_core(const Footprint& footprint, const Request& request) { return can_build(footprint, request.circuit); }

/// Returns the parts of the window to train networks on, those with the fewest rows first.
std::vector<Footprint> parts_to_train(const Trainer& trainer, const Request& request) {
  const Footprint& whole = trainer.footprint();
  const Reach reach = reach_of(whole);
  std::vector<Footprint> parts;
  if (!whole.has_gaps() && has_centre(whole) && trainer.like().sliding() != nullptr && !request.limits.max_distance) {
    const int width = whole.window().width;
    const bool around = std::min({reach.left, reach.right, reach.up}) >= 1;
    if (may_drop_rows(trainer, request)) {
      if (width > 2) parts.push_back(Footprint(Window{width, 1}).with_centre({reach.left, 0}));
      if (around) parts.push_back(Footprint(Window{3, 2}).with_centre({1, 1}));
      std::erase_if(parts, [&](const Footprint& part) { return !suits_core(part, request); });
    }
    if (around && reach.down >= 1) parts.emplace_back(Window{3, 3});
  }
  std::erase(parts, whole);
  parts.push_back(whole);
  return parts;
}

/// Returns a sliding network without the rows at the top and at the bottom that it never reads. The centre's row stays.
Network without_unread_rows(const Network& net) {
  const Footprint whole = net.footprint();
  const std::vector<Delays> delays = delays_in_use(*net.sliding());
  const int width = whole.window().width;
  int first = 0;
  int last = whole.window().height - 1;
  while (first < whole.centre().row && delays[first] == 0) ++first;
  while (last > whole.centre().row && delays[last] == 0) --last;
  if (last - first + 1 == whole.window().height) return net;
  std::vector<int> places;
  for (int i = 0; i < whole.size(); ++i) {
    if (whole.row_of(i) >= first && whole.row_of(i) <= last) places.push_back(whole.place_of(i) - first * width);
  }
  const Footprint rows =
      Footprint({width, last - first + 1}, places).with_centre({whole.centre().column, whole.centre().row - first});
  return moved_to(net, rows, (rows.size() + 1) / 2);
}

/// Returns the bits that a core stores for each column. Only the rows from the centre on need all their bits, and
/// only if pixels can pass unchanged.
int stored_bits(const Network& net, const Datapath& datapath, const VideoSpec& video) {
  const Reach reach = reach_of(net.footprint());
  const bool passes = datapath.switches() || video.bypass || video.pass_channel;
  return reach.up * datapath.kept() + reach.down * (passes ? datapath.width : datapath.kept());
}

void stop_if_interrupted(const Request& request) {
  if (request.interrupt != nullptr && request.interrupt->load()) throw Cancelled("interrupted");
}

/// Returns the datapath of a family on which one of the `stock` networks has the least loss, and that loss. A quick
/// sample picks the datapaths that are worth a full score.
std::pair<const Datapath*, double> best_of(const Trainer& trainer, const Footprint& part, const Family& family,
                                           const std::vector<Offer>& stock, double bound) {
  std::pair<const Datapath*, double> best{nullptr, HUGE_VAL};
  for (const Datapath& datapath : family) {
    const Examples quick = trainer.examples(part, datapath, true);
    std::optional<Examples> full;
    for (const Offer& offer : stock) {
      if (quick.loss(offer.network) > std::min(bound, best.second)) continue;
      if (!full) full.emplace(trainer.examples(part, datapath));
      if (const double loss = full->loss(offer.network); loss < best.second) best = {&datapath, loss};
    }
  }
  return best;
}

}  // namespace

std::vector<Offer> propose_networks(const Trainer& trainer, const Request& request, const Request::Named& networks) {
  const Network& like = trainer.like();
  const Goal goal = goal_of(trainer, request);
  const double limit = goal.max_q.value_or(0);
  const SearchParams budget{.budget = {.evaluations = request.evaluations.value_or(evaluations_for_build)},
                            .seed = request.seed,
                            .threads = request.threads,
                            .interrupt = request.interrupt};
  std::vector<Offer> pool{{like}};
  for (const auto& [name, net] : networks) {
    refuse_if(net.inputs() != like.inputs() || net.rank() != like.rank(),
              name + ": the network has other inputs or another rank");
    pool.push_back({shaped_like(net, like).pruned(), name, analyze(net).exact()});
  }
  bool rows_suffice = false;  // Whether a part with fewer rows has met the limits, so that a core needs no larger part.
  for (const Footprint& part : parts_to_train(trainer, request)) {
    const bool whole = part == trainer.footprint();
    const Network start = whole ? like : generate_exact(part, (part.size() + 1) / 2);
    const auto on_whole = [&](const Network& net) {
      return whole ? net : moved_to(net, trainer.footprint(), like.rank());
    };
    std::vector<Offer> known = trainer.stored(part);
    // The stock networks are the exact one, the clamps, and the median of the neighbours.
    std::vector<Offer> stock{{start}};
    for (const Offer& offer : known) {
      if (whole || part.is_off_centre()) pool.push_back({on_whole(offer.network), offer.name, offer.exact});
      if (offer.name.empty() || offer.name.find("-clamp") != std::string::npos) stock.push_back(offer);
    }
    if (goal.max_distance == 0 || rows_suffice) continue;
    for (const std::vector<Family>& families : families_for(trainer, request)) {
      // Noise hits both ways, so a rule for one side that was not asked for is only scored, and not trained for.
      const Datapath& form = families[0][0];
      const bool added = form.replacement && !request.circuit.selection.switching.replacement;
      if (added && form.replacement.pixels != Replace::extremes) continue;
      int trained = 0;
      for (auto family = families.begin(); family != families.end() && trained < trained_widths; ++family) {
        stop_if_interrupted(request);
        // If no stock network comes near, the whole window still gets one search, with all bits.
        const bool last_chance = whole && !added && trained == 0 && family + 1 == families.end();
        const auto [datapath, loss] =
            best_of(trainer, part, *family, stock, last_chance ? HUGE_VAL : within_reach * limit);
        if (!last_chance && loss > within_reach * limit) continue;
        ++trained;
        const Examples examples = trainer.examples(part, *datapath);
        std::optional<Design> best_known;
        const SearchResult found = trainer.search(start, {goal, &examples}, budget, known, best_known);
        rows_suffice |= found.reached && may_drop_rows(trainer, request);
        if (best_known && found.best.network == best_known->network) continue;
        known.push_back({found.best.network});
        const Network net = on_whole(found.best.network);
        pool.push_back({net, "trained", analyze(net).exact()});
      }
    }
  }
  std::erase_if(pool, [&](const Offer& offer) {
    return offer.network.size() == 0 || (goal.max_distance && analyze(offer.network).distance() > *goal.max_distance);
  });
  return pool;
}

std::pair<std::vector<Offer>, bool> select_filters(const Trainer& trainer, const Request& request,
                                                   const std::vector<Offer>& pool) {
  const Goal goal = goal_of(trainer, request);
  const double limit = goal.max_q.value_or(0);
  // Each network's area by the model, and the form in which it is built.
  std::vector<std::pair<double, Network>> forms;
  for (const Offer& offer : pool) {
    const Network fewer = may_drop_rows(trainer, request) ? without_unread_rows(offer.network) : offer.network;
    forms.emplace_back(goal.cost_of(offer.network).area,
                       suits_core(fewer.footprint(), request) ? fewer : offer.network);
  }
  // Filters are ranked by the bits that a core stores for each column, and then by their estimated cost.
  using Rank = std::pair<int, double>;
  const auto within = [](Rank own, Rank best, double factor) { return own <= Rank{best.first, factor * best.second}; };
  struct Scored {
    Offer offer;
    double loss = HUGE_VAL;
    Rank rank;
    Rank best_of_family;
  };
  std::vector<Scored> good;
  std::vector<Offer> selected;
  Scored nearest{pool.at(0)};
  Rank best{INT32_MAX, HUGE_VAL};

  // The families are taken from the fewest bits on, so that a cheap filter is found early, and rules out most others.
  const std::vector<std::vector<Family>> rules = families_for(trainer, request);
  for (std::size_t k = 0; k < rules[0].size() * rules.size(); ++k) {
    const Family& family = rules[k % rules.size()][k / rules.size()];
    const bool as_asked = &family == &rules[0].back();
    std::vector<Scored> scored;
    for (std::size_t i = 0; i < pool.size(); ++i) {
      const int bits = request.circuit.is_core ? stored_bits(forms[i].second, family[0], request.circuit.video) : 0;
      scored.push_back({.offer = {forms[i].second, pool[i].name, pool[i].exact, family[0].keep_bits},
                        .rank = {bits, estimated_cost(forms[i].first, family[0])}});
    }
    // An exact network is always scored, because other architectures build it for less than the estimate.
    const auto worth_scoring = [&](const Scored& each) {
      return within(each.rank, best, too_large) ||
             (each.offer.exact && (as_asked || within(each.rank, best, 2 * too_large)));
    };
    for (const Datapath& datapath : std::ranges::any_of(scored, worth_scoring) ? family : Family()) {
      stop_if_interrupted(request);
      const Examples quick = trainer.examples(trainer.footprint(), datapath, true);
      std::optional<Examples> full;
      for (std::size_t i = 0; i < pool.size(); ++i) {
        if (!worth_scoring(scored[i])) continue;
        // Until something meets the limits, whatever could be the nearest filter gets a full score too.
        const double bound = std::min(
            scored[i].loss,
            as_asked && pool[i].exact ? HUGE_VAL : std::max(limit, best.second == HUGE_VAL ? nearest.loss : 0));
        if (quick.loss(pool[i].network) > bound) continue;
        if (!full) full.emplace(trainer.examples(trainer.footprint(), datapath));
        const double loss = full->loss(pool[i].network);
        if (loss >= scored[i].loss) continue;
        scored[i].loss = loss;
        scored[i].offer.threshold = datapath.threshold;
        scored[i].offer.replacement = datapath.replacement;
        if (loss < nearest.loss) nearest = scored[i];
      }
    }
    // The exact filter itself is not held to the margins by which other filters must beat it.
    const auto meets = [&](const Scored& each) {
      return each.loss <= limit || (as_asked && each.offer.exact && !family[0].switches() && trainer.exact_will_do());
    };
    Rank least{INT32_MAX, HUGE_VAL};
    for (const Scored& each : scored) least = meets(each) ? std::min(least, each.rank) : least;
    best = std::min(best, least);
    for (Scored& each : scored) {
      each.best_of_family = least;
      each.offer.allowed = meets(each);
      if (each.offer.allowed || (as_asked && each.offer.exact)) good.push_back(each);
    }
  }
  for (Scored& each : good) {
    const bool is_baseline = each.offer.exact && each.offer.keep_bits == 0;
    each.offer.allowed &= each.rank.first == best.first;
    if (is_baseline || (each.offer.allowed && within(each.best_of_family, best, hopeless)))
      selected.push_back(each.offer);
  }
  const bool reached = best.second < HUGE_VAL;
  if (!reached) selected.push_back(nearest.offer);
  return {selected, reached};
}

}  // namespace axmed
