/// Networks for the user's pictures: trained, or from the catalogue, for the window or for a smaller one within it.
#pragma once

#include "image/study/corpus.hpp"
#include "search/goal.hpp"
#include "synthesis/candidates.hpp"

namespace axmed {

class Trainer {
 public:
  using Notes = std::function<void(const std::string&)>;

  /// `like` gives the footprint and the rank.
  Trainer(const Network& like, const StudyParams& data, const PictureGoal& goal, Notes on_note);

  /// The search of run_design(). Where it gains nothing on the catalogue, that is its result.
  [[nodiscard]] SearchResult design(const Network& start, Goal goal, SearchParams params, bool uses_catalog) const;
  /// What build() may choose from: networks, widths and thresholds that meet the limit, or else the nearest, and
  /// `reached` is cleared.
  [[nodiscard]] std::vector<Offer> offers(const BuildParams& params, bool& reached) const;
  /// With a note if they are below the limit.
  [[nodiscard]] PictureScores scores(const Network& net, const Datapath& datapath, bool reached) const;
  /// What design() takes a network for: one as wide as the pictures, under any threshold of theirs.
  [[nodiscard]] Datapath plain() const { return {corpus_.depth(), 0, threshold_}; }

 private:
  /// The loss that the limit allows, if there is one.
  [[nodiscard]] std::optional<double> most_loss() const;
  [[nodiscard]] Examples examples(const Footprint& within, const Datapath& datapath) const;
  /// The entries for a window and those within it, as networks like ours, with their names.
  [[nodiscard]] std::vector<Offer> stored(const Footprint& within) const;
  /// Networks that may serve a build: those of the catalogue, the caller's, and trained ones.
  [[nodiscard]] std::vector<Offer> pool_for(const BuildParams& params, const Goal& goal,
                                            const std::vector<Datapath>& datapaths) const;
  [[nodiscard]] SearchResult search(const Network& start, const Aim& aim, SearchParams params,
                                    const std::vector<Offer>& known, std::optional<Design>& best_known) const;
  void note(const std::string& text) const;

  Network like_;
  Footprint footprint_;
  std::optional<double> threshold_;
  PictureGoal goal_;
  Notes on_note_;
  Corpus corpus_;
  std::shared_ptr<const Windows> windows_;
  double unit_ = 1;
  double exact_loss_ = 0;
};

}  // namespace axmed
