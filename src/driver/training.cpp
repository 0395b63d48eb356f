/// Implements the Trainer: it converts a PSNR limit to a limit on the loss, runs the searches, and selects the networks
/// and datapaths that are worth synthesising.
#include "driver/training.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <cmath>

#include "catalog/entries.hpp"
#include "network/footprint.hpp"
#include "network/sliding.hpp"
#include "network/threshold.hpp"

namespace axmed {
namespace {

/// The rounds of training windows, about a million windows in all. A search sees a sixteenth of the windows at a time,
/// and all the windows are used to choose among its results.
constexpr std::size_t rounds_drawn = 256;
/// The unit of loss is the exact filter's mean squared error, but at least this many squared 8-bit grey levels.
constexpr double least_unit = 10;
/// The allowed loss is multiplied by this factor (0.15 dB), because other parts of the same pictures may score worse.
constexpr double margin = 0.966;
/// A further factor (1 dB) that a threshold which the user did not ask for must meet to count as being as good as the
/// exact filter. A threshold's error comes from the defects that it misses, so that error varies from picture to
/// picture in other ways than the exact filter's error does.
constexpr double threshold_margin = 0.8;
/// Training counts as a gain only if it reduces the loss to this fraction (0.05 dB) of the best known network's loss.
constexpr double least_gain = 0.989;
/// With fewer training pixels than this, the user is warned.
constexpr std::size_t few_pixels = 50'000;
/// The largest number of known networks that a search also starts from.
constexpr std::size_t most_starts = 3;

constexpr std::uint64_t evaluations_for_build = 1'500'000;
/// The levels per clock cycle that are assumed in the cost that build() trains for.
constexpr int usual_pipeline = 2;
/// The fewest top bits that a datapath keeps. With a threshold, one bit fewer is tried too.
constexpr int fewest_bits = 4;
/// A datapath is dropped if its estimated cost exceeds the best datapath's by more than this factor.
constexpr double hopeless = 1.25;
/// The kept bits to train for under a threshold. Few pixels are then replaced, so this is nearly always enough.
constexpr int bits_under_threshold = 4;
/// The area per bit of a threshold's subtractor, multiplexer and centre registers, on the scale of the cost in
/// select(), which is the model's area times the kept bits.
constexpr double threshold_area = 450;
/// The clamps with K from 1 to this number are generated for a window that has no clamp in the catalogue.
constexpr int textbook_clamps = 3;

}  // namespace

Trainer::Trainer(const Network& like, const StudyParams& data, const PictureGoal& goal, Notes on_note)
    : like_(like),
      footprint_(as_filter(like, {}).footprint()),
      threshold_(data.threshold),
      goal_(goal),
      on_note_(std::move(on_note)),
      corpus_(data, footprint_, like.rank(), goal.reference),
      windows_(std::make_shared<Windows>(corpus_.draw(rounds_drawn))) {
  if (threshold_) check_has_centre(footprint_);
  if (goal.min_psnr && (goal.as_good_as_exact || !std::isfinite(*goal.min_psnr)))
    throw InputError("`min_psnr` is one number of dB, or exact");
  const double exact_error = examples(footprint_, {}).loss(generate_exact(footprint_, like.rank()));
  unit_ = std::max(exact_error, least_unit);
  exact_loss_ = exact_error / unit_;
  if (corpus_.pixels() < few_pixels)
    note(fmt::format(
        "there is little data, only {} pixels to train on; the result and its score may not hold on other pictures",
        corpus_.pixels()));
}

void Trainer::note(const std::string& text) const {
  if (on_note_) on_note_(text);
}

std::optional<double> Trainer::most_loss() const {
  // The limit stays above 0, because a Goal takes a limit of 0 to mean an exact network.
  constexpr double least = 1e-12;
  if (!goal_.limits()) return std::nullopt;
  // The mean squared error is 255^2 * 10^(-PSNR / 10). It is rounded to float, so that differences between libraries'
  // pow() cannot change a search.
  const double loss =
      goal_.min_psnr
          ? static_cast<float>(255 * 255 * std::pow(10, -std::clamp(*goal_.min_psnr, 0.0, 200.0) / 10)) / unit_
          : exact_loss_;
  return std::max(margin * loss, least);
}

Examples Trainer::examples(const Footprint& within, const Datapath& datapath) const {
  const Window whole = footprint_.window();
  const Window part = within.window();
  std::vector<int> places(within.size());
  for (int i = 0; i < within.size(); ++i)
    places[i] = footprint_.input_at(within.column_of(i) + (whole.width - part.width) / 2,
                                    within.row_of(i) + (whole.height - part.height) / 2);
  return {windows_, places, datapath, unit_};
}

std::vector<Offer> Trainer::stored(const Footprint& within) const {
  std::vector<Offer> all;
  const int rank = within == footprint_ ? like_.rank() : (within.size() + 1) / 2;
  const auto add = [&](const Network& given, const Footprint& own, const std::string& name, bool exact) {
    const Network net =
        own == within ? given.on_footprint(own).with_rank(rank) : moved_to(given.on_footprint(own), within, rank);
    all.push_back({like_.sliding() != nullptr ? net.pruned() : net.unrolled().pruned(), name,
                   own == footprint_ && exact && given.rank() == rank});
  };
  const auto add_entries = [&](const std::vector<const CatalogEntry*>& entries, const Footprint& own) {
    for (const CatalogEntry* entry : entries) add(entry->network, own, "catalog:" + entry->name, entry->distance == 0);
  };
  if (within.has_gaps()) add_entries(catalog_entries(within.size()), within);
  for (int width = within.window().width; width > 0 && !within.has_gaps(); width -= 2) {
    for (int height = within.window().height; height > 0; height -= 2) {
      add_entries(catalog_entries(Window{width, height}), Window{width, height});
      add_entries(catalog_entries(width * height), Window{width, height});
    }
  }
  const bool has_clamps =
      std::ranges::any_of(all, [](const Offer& offer) { return offer.name.find("-clamp") != std::string::npos; });
  for (int k = 1; !has_clamps && centre_of(within) && k <= textbook_clamps && 2 * k < within.size() - 1; ++k)
    add(generate_clamp(within, k), within, "", false);
  return all;
}

/// Searches from `start` and from the best few of the `known` networks. Sets `best_known` to the best known network, if
/// there is one.
SearchResult Trainer::search(const Network& start, const Aim& aim, SearchParams params, const std::vector<Offer>& known,
                             std::optional<Design>& best_known) const {
  std::multimap<Merit, const Network*> ranked;
  for (const Offer& offer : known) {
    if (params.interrupt != nullptr && params.interrupt->load()) throw Cancelled("interrupted");
    const Cost cost = aim.cost_of(offer.network);
    const int distance = aim.max_distance ? analyze(offer.network).distance() : 0;
    ranked.emplace(merit_of(aim, cost.in(aim.model), cost.latency, aim.examples->loss(offer.network), distance),
                   &offer.network);
  }
  for (auto entry = ranked.begin(); entry != ranked.end() && params.more_starts.size() < most_starts; ++entry)
    params.more_starts.push_back(*entry->second);
  if (!ranked.empty()) {
    best_known = {params.more_starts[0], analyze(params.more_starts[0]), aim.cost_of(params.more_starts[0])};
    // The search's notes would be about starting networks that the user never gave.
    params.on_note = nullptr;
  }
  return search_for(start, aim, params);
}

SearchResult Trainer::design(const Network& start, Goal goal, SearchParams params, bool uses_catalog) const {
  if (goal.max_q || goal.max_distance == 0)
    throw InputError("`images` take the place of `max_q` and `exact`; give `min_psnr`, or a limit on cost");
  if (!goal.max_cost && !goal_.limits())
    throw InputError("with `images`, give a goal: `max_cost`, `saving` or `min_psnr`");
  goal.max_q = most_loss();
  const Examples all = examples(footprint_, plain());
  const Aim aim(goal, &all);
  std::optional<Design> best_known;
  const std::vector<Offer> known = uses_catalog ? stored(footprint_) : std::vector<Offer>();
  SearchResult result = search(start, aim, std::move(params), known, best_known);
  const auto cost = [&](const Design& design) { return design.cost.in(goal.model); };
  if (best_known && merit_of(aim, *best_known).shortfall == 0 &&
      (minimizes_q(aim) ? aim.q_of(result.best) > least_gain * aim.q_of(*best_known)
                        : cost(result.best) >= cost(*best_known))) {
    result.best = *best_known;
    note("training gained nothing on these pictures, so this is the catalogue's best network for them");
  }
  if (!goal_.as_good_as_exact || threshold_) return result;
  // An exact network meets the goal "as good as the exact filter" without any margin. Take one if it keeps the other
  // limits, and if the search missed the goal or found nothing cheaper.
  goal.max_q.reset();
  std::vector<Offer> exact = known;
  exact.push_back({generate_exact(footprint_, like_.rank())});
  for (const Offer& offer : exact) {
    const Network net = shaped_like(offer.network, like_);
    if (!offer.exact || (result.reached && goal.cost_of(net).in(goal.model) >= cost(result.best))) continue;
    const Design design{net, analyze(net), goal.cost_of(net)};
    if (merit_of(goal, design).shortfall > 0) continue;
    std::tie(result.best, result.reached) = std::pair{design, true};
  }
  if (result.best.quality.exact())
    note("training gained nothing on these pictures, so this is the cheapest exact network known");
  return result;
}

Goal Trainer::build_goal(const Request& request) const {
  return {.max_q = most_loss(), .max_distance = request.limits.max_distance, .pipeline = usual_pipeline};
}

std::vector<Datapath> Trainer::datapaths_for(const Request& request) const {
  const int width = request.circuit.selection.width;
  const Switching& asked = request.circuit.selection.switching;
  // A limit on distance is a promise about every output, which a threshold would break. So with such a limit,
  // thresholds are considered only if the user asked for one.
  const bool may_switch = footprint_.window().width % 2 == 1 && footprint_.window().height % 2 == 1 &&
                          width <= DBL_MANT_DIG && !request.limits.max_distance && request.building.weighs_thresholds;
  const double most_error = most_loss().value_or(0) * unit_;  // The allowed mean squared error at 8 bits.
  std::vector<Datapath> all;
  for (const bool switches : {false, true}) {
    if (asked ? !switches : switches && !may_switch) continue;
    const std::optional<double> threshold = switches ? std::optional(asked.threshold.value_or(0)) : std::nullopt;
    all.push_back({width, 0, threshold});
    for (int kept = std::min(width - 1, 7); kept >= fewest_bits - (switches ? 1 : 0); --kept) {
      const double step = 1 << (8 - kept);
      // Rounding alone causes a mean squared error of step^2 / 12.
      if (switches || step * step / 12 < most_error) all.push_back({width, kept, threshold});
    }
  }
  return all;
}

std::vector<Offer> Trainer::propose(const Request& request, const Request::Named& networks) const {
  const Goal goal = build_goal(request);
  const auto [width, height] = footprint_.window();
  // Train on the whole footprint and, for a larger sliding window with odd sides, also on its central 3x3 pixels.
  std::vector<Footprint> windows{footprint_};
  if (like_.sliding() != nullptr && !footprint_.has_gaps() && width % 2 + height % 2 == 2 &&
      std::min(width, height) > 3 && !goal.max_distance)
    windows.emplace_back(Window{3, 3});

  const std::vector<Offer> entries = stored(footprint_);
  std::vector<Offer> pool = entries;
  pool.push_back({like_});
  for (const auto& [name, net] : networks) {
    refuse_if(net.inputs() != like_.inputs() || net.rank() != like_.rank(),
              name + ": the network has other inputs or another rank");
    pool.push_back({shaped_like(net, like_).pruned(), name, analyze(net).exact()});
  }
  const SearchParams budget{.budget = {.evaluations = request.evaluations.value_or(evaluations_for_build)},
                            .seed = request.seed,
                            .threads = request.threads,
                            .interrupt = request.interrupt};
  for (const Footprint& within : goal.max_distance == 0 ? std::vector<Footprint>() : windows) {
    const bool whole = within == footprint_;
    const Network start = whole ? like_ : generate_exact(within);
    std::vector<Offer> known = whole ? entries : stored(within);
    for (Datapath datapath : datapaths_for(request)) {
      const bool tunes = datapath.threshold && !request.circuit.selection.switching.has_threshold();
      if (datapath.threshold && datapath.kept() != std::min(bits_under_threshold, datapath.width) &&
          (tunes || datapath.keep_bits > 0))
        continue;
      if (tunes) datapath.threshold = examples(within, datapath).tuned(start).first;
      const Examples own = examples(within, datapath);
      std::optional<Design> best_known;
      const Network found = search(start, {goal, &own}, budget, known, best_known).best.network;
      if (best_known && found == best_known->network) continue;
      known.push_back({found});
      const Network net = whole ? found : moved_to(found, footprint_, like_.rank());
      pool.push_back({net, "trained", analyze(net).exact()});
    }
  }
  std::erase_if(pool, [&](const Offer& offer) {
    return offer.network.size() == 0 || (goal.max_distance && analyze(offer.network).distance() > *goal.max_distance);
  });
  return pool;
}

std::pair<std::vector<Offer>, bool> Trainer::select(const Request& request, const std::vector<Offer>& pool) const {
  const Goal goal = build_goal(request);
  const double limit = goal.max_q.value_or(0);
  const std::vector<Datapath> datapaths = datapaths_for(request);
  const bool must_switch = datapaths[0].threshold.has_value();

  // Score every network on every datapath. `good` holds the offers that meet the limit or are a baseline, each with the
  // index of its datapath. `least_costs` holds each datapath's lowest estimated cost that meets the limit, and
  // `nearest` the offer with the least loss.
  std::vector<std::pair<std::size_t, Offer>> good;
  std::vector<double> least_costs(datapaths.size(), HUGE_VAL);
  std::optional<std::pair<double, Offer>> nearest;
  for (std::size_t d = 0; d < datapaths.size(); ++d) {
    const Datapath& datapath = datapaths[d];
    const Examples own = examples(footprint_, datapath);
    for (Offer offer : pool) {
      if (request.interrupt != nullptr && request.interrupt->load()) throw Cancelled("interrupted");
      const double cost = goal.cost_of(offer.network).area * datapath.kept() +
                          (datapath.threshold ? threshold_area * datapath.width : 0);
      const bool is_baseline = offer.exact && d == 0;
      if (datapath.threshold && !is_baseline && cost > hopeless * std::ranges::min(least_costs)) continue;
      double loss = 0;
      if (datapath.threshold && !request.circuit.selection.switching.has_threshold()) {
        std::tie(offer.threshold, loss) = own.tuned(offer.network);
      } else {
        loss = own.loss(offer.network);
      }
      offer.keep_bits = datapath.keep_bits;
      if (!nearest || loss < nearest->first) nearest = {loss, offer};
      const bool needs_margin = datapath.threshold && !must_switch && goal_.as_good_as_exact;
      offer.allowed = loss <= (needs_margin ? threshold_margin : 1) * limit ||
                      (is_baseline && !must_switch && goal_.as_good_as_exact);
      if (offer.allowed || is_baseline) good.emplace_back(d, offer);
      if (offer.allowed) least_costs[d] = std::min(least_costs[d], cost);
    }
  }
  const bool reached = std::ranges::min(least_costs) < HUGE_VAL;
  std::vector<Offer> kept;
  for (const auto& [d, offer] : good) {
    if (d == 0 || least_costs[d] <= hopeless * std::ranges::min(least_costs)) kept.push_back(offer);
  }
  if (!reached && nearest) kept.push_back(nearest->second);
  return {kept, reached};
}

PictureScores Trainer::scores(const Network& net, const Datapath& datapath, bool reached) const {
  const PictureScores scores = corpus_.score(net, datapath);
  const double limit = goal_.min_psnr.value_or(scores.exact_psnr);
  if (reached && goal_.limits() && scores.psnr < limit)
    note(
        fmt::format("the limit of {:.2f} dB was met where the search looked, but the parts held out give {:.2f}; more "
                    "pictures would bring the two closer",
                    limit, scores.psnr));
  return scores;
}

}  // namespace axmed
