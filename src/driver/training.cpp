#include "driver/training.hpp"

#include <fmt/core.h>

#include <cmath>

#include "catalog/entries.hpp"
#include "network/sliding.hpp"

namespace axmed {
namespace {

/// A million windows. A search sees a sixteenth of them at a time, and all of them decide among its results.
constexpr std::size_t rounds_drawn = 256;
/// A loss is measured in the exact filter's error, or in this if that is less.
constexpr double least_unit = 10;
/// 0.15 dB, for what other parts of the same pictures may differ by.
constexpr double margin = 0.966;
/// Of the loss: a gain of less than 0.05 dB is none.
constexpr double least_gain = 0.989;
constexpr std::size_t few_pixels = 50'000;
constexpr std::size_t most_starts = 3;

constexpr std::uint64_t evaluations_for_build = 1'500'000;
/// Levels in a clock, for the cost that build() trains for.
constexpr int usual_pipeline = 2;
constexpr int fewest_bits = 4;
/// A width is not tried if its networks seem to cost so much more than those of the best one.
constexpr double hopeless = 1.25;

}  // namespace

Trainer::Trainer(const Network& like, const StudyParams& data, const PictureGoal& goal, Notes on_note)
    : like_(like),
      window_(window_for(like, {})),
      goal_(goal),
      on_note_(std::move(on_note)),
      corpus_(data, window_, like.rank(), goal.reference),
      windows_(std::make_shared<Windows>(corpus_.draw(rounds_drawn))) {
  if (goal.min_psnr && (goal.as_good_as_exact || !std::isfinite(*goal.min_psnr)))
    throw InputError("`min_psnr` is one number of dB, or exact");
  const double exact_error = examples(window_, 8).loss(generate_exact(window_, like.rank()));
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
  constexpr double least = 1e-12;  // To a goal, 0 would mean an exact network.
  if (!goal_.limits()) return std::nullopt;
  // Rounded, so that no library's pow() can change a search.
  const double loss =
      goal_.min_psnr
          ? static_cast<float>(255 * 255 * std::pow(10, -std::clamp(*goal_.min_psnr, 0.0, 200.0) / 10)) / unit_
          : exact_loss_;
  return std::max(margin * loss, least);
}

Examples Trainer::examples(Window within, int keep_bits) const {
  std::vector<int> places(static_cast<std::size_t>(within.width) * within.height);
  for (int i = 0; i < std::ssize(places); ++i)
    places[i] = (i / within.width + (window_.height - within.height) / 2) * window_.width + i % within.width +
                (window_.width - within.width) / 2;
  return {windows_, places, keep_bits, unit_};
}

std::vector<Offer> Trainer::stored(Window window) const {
  std::vector<Offer> all;
  const int rank = window == window_ ? like_.rank() : (window.width * window.height + 1) / 2;
  const auto add = [&](const CatalogEntry& entry, Window own) {
    const Network net = own == window ? entry.network.on_window(window).with_rank(rank)
                                      : centred_in(entry.network.on_window(own), window, rank);
    all.push_back({like_.sliding() != nullptr ? net.pruned() : net.unrolled().pruned(), "catalog:" + entry.name,
                   own == window_ && entry.distance == 0 && entry.network.rank() == rank});
  };
  for (int width = window.width; width > 0; width -= 2) {
    for (int height = window.height; height > 0; height -= 2) {
      for (const CatalogEntry* entry : catalog_entries(Window{width, height})) add(*entry, {width, height});
      for (const CatalogEntry* entry : catalog_entries(width * height)) add(*entry, {width, height});
    }
  }
  return all;
}

/// The best few of the `known` networks are starts too.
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
    params.on_note = nullptr;  // It would tell of starts that the user never gave.
  }
  return search_for(start, aim, params);
}

SearchResult Trainer::design(const Network& start, Goal goal, SearchParams params, bool uses_catalog) const {
  if (goal.max_q || goal.max_distance == 0)
    throw InputError("`images` take the place of `max_q` and `exact`; give `min_psnr`, or a limit on cost");
  if (!goal.max_cost && !goal_.limits())
    throw InputError("with `images`, give a goal: `max_cost`, `saving` or `min_psnr`");
  goal.max_q = most_loss();
  const Examples all = examples(window_, 8);
  const Aim aim(goal, &all);
  std::optional<Design> best_known;
  const std::vector<Offer> known = uses_catalog ? stored(window_) : std::vector<Offer>();
  SearchResult result = search(start, aim, std::move(params), known, best_known);
  const auto cost = [&](const Design& design) { return design.cost.in(goal.model); };
  if (best_known && merit_of(aim, *best_known).shortfall == 0 &&
      (minimizes_q(aim) ? aim.q_of(result.best) > least_gain * aim.q_of(*best_known)
                        : cost(result.best) >= cost(*best_known))) {
    result.best = *best_known;
    note("training gained nothing on these pictures, so this is the catalogue's best network for them");
  }
  if (!goal_.as_good_as_exact) return result;
  // The exact filter needs no margin.
  goal.max_q.reset();
  std::vector<Offer> exact = known;
  exact.push_back({generate_exact(window_, like_.rank()).on_window(window_)});
  for (const Offer& offer : exact) {
    const Network net = like_.sliding() != nullptr ? offer.network : offer.network.unrolled();
    if (!offer.exact || (result.reached && goal.cost_of(net).in(goal.model) >= cost(result.best))) continue;
    const Design design{net, analyze(net), goal.cost_of(net)};
    if (merit_of(goal, design).shortfall > 0) continue;
    std::tie(result.best, result.reached) = std::pair{design, true};
  }
  if (result.best.quality.exact())
    note("training gained nothing on these pictures, so this is the cheapest exact network known");
  return result;
}

std::vector<Offer> Trainer::offers(const BuildParams& params, bool& reached) const {
  refuse_if(params.max_q.has_value(), "`min_psnr` takes the place of `max_q`");
  const int width = params.circuit.width;
  const double limit = most_loss().value_or(0);
  const Goal goal{.max_q = limit, .max_distance = params.max_distance, .pipeline = usual_pipeline};
  std::vector<int> widths{width};
  for (int kept = std::min(width - 1, 7); kept >= fewest_bits; --kept) {
    const double step = 1 << (8 - kept);
    if (step * step / 12 < limit * unit_) widths.push_back(kept);  // What rounding alone loses.
  }
  std::vector<Window> windows{window_};
  if (like_.sliding() != nullptr && window_.width % 2 + window_.height % 2 == 2 &&
      std::min(window_.width, window_.height) > 3 && !params.max_distance)
    windows.push_back({3, 3});

  std::vector<Offer> pool = stored(window_);
  pool.push_back({like_});
  for (const auto& [name, net] : params.networks) {
    refuse_if(net.inputs() != like_.inputs() || net.rank() != like_.rank(),
              name + ": the network has other inputs or another rank");
    pool.push_back(
        {(like_.sliding() != nullptr ? net.on_window(window_) : net.unrolled()).pruned(), name, analyze(net).exact()});
  }
  const SearchParams budget{.budget = {.evaluations = params.evaluations.value_or(evaluations_for_build)},
                            .seed = params.target.data.seed,
                            .threads = params.threads,
                            .interrupt = params.target.interrupt};
  for (const Window window : params.max_distance == 0 ? std::vector<Window>() : windows) {
    std::vector<Offer> known = stored(window);
    for (const int kept : widths) {
      const Examples own = examples(window, kept);
      std::optional<Design> best_known;
      const Network found =
          search(window == window_ ? like_ : generate_exact(window), {goal, &own}, budget, known, best_known)
              .best.network;
      if (best_known && found == best_known->network) continue;
      known.push_back({found});
      const Network net = window == window_ ? found : centred_in(found, window_, like_.rank());
      pool.push_back({net, "trained", analyze(net).exact()});
    }
  }
  std::erase_if(pool, [&](const Offer& offer) {
    return offer.network.size() == 0 ||
           (params.max_distance && analyze(offer.network).distance() > *params.max_distance);
  });

  std::vector<Offer> good;
  std::map<int, double> least_costs;  // By the bits kept.
  std::optional<std::pair<double, Offer>> nearest;
  for (const int kept : widths) {
    const Examples own = examples(window_, kept);
    for (Offer offer : pool) {
      offer.keep_bits = kept < width ? kept : 0;
      const double loss = own.loss(offer.network);
      if (!nearest || loss < nearest->first) nearest = {loss, offer};
      const bool is_exact = offer.exact && kept == width;
      offer.allowed = loss <= limit || (is_exact && goal_.as_good_as_exact);
      if (offer.allowed || is_exact) good.push_back(offer);
      if (!offer.allowed) continue;
      double& least = least_costs.try_emplace(offer.keep_bits, HUGE_VAL).first->second;
      least = std::min(least, goal.cost_of(offer.network).area * kept);
    }
  }
  reached = !least_costs.empty();
  if (!reached && nearest) good.push_back(nearest->second);
  double best = HUGE_VAL;
  for (const auto& [kept, cost] : least_costs) best = std::min(best, cost);
  std::erase_if(good, [&](const Offer& offer) {
    return reached && offer.keep_bits > 0 && least_costs.at(offer.keep_bits) > hopeless * best;
  });
  return good;
}

PictureScores Trainer::scores(const Network& net, int keep_bits, bool reached) const {
  const PictureScores scores = corpus_.score(net, keep_bits);
  const double limit = goal_.min_psnr.value_or(scores.exact_psnr);
  if (reached && goal_.limits() && scores.psnr < limit)
    note(
        fmt::format("the limit of {:.2f} dB was met where the search looked, but the parts held out give {:.2f}; more "
                    "pictures would bring the two closer",
                    limit, scores.psnr));
  return scores;
}

}  // namespace axmed
