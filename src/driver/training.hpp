/// Networks for the user's pictures: trained, or from the catalogue, for the window or for a smaller one within it.
#pragma once

#include "image/study/corpus.hpp"
#include "search/goal.hpp"
#include "synthesis/candidates.hpp"

namespace axmed {

class Trainer {
 public:
  using Notes = std::function<void(const std::string&)>;

  /// `like` gives the window and the rank.
  Trainer(const Network& like, const StudyParams& data, const PictureGoal& goal, Notes on_note);

  /// The search of run_design(). Where it gains nothing on the catalogue, that is its result.
  [[nodiscard]] SearchResult design(const Network& start, Goal goal, SearchParams params, bool uses_catalog) const;
  /// What build() may choose from: networks and widths that meet the limit, or else the nearest, and `reached` is
  /// cleared.
  [[nodiscard]] std::vector<Offer> offers(const BuildParams& params, bool& reached) const;
  /// With a note if they are below the limit.
  [[nodiscard]] PictureScores scores(const Network& net, int keep_bits, bool reached) const;

 private:
  /// The loss that the limit allows, if there is one.
  [[nodiscard]] std::optional<double> most_loss() const;
  [[nodiscard]] Examples examples(Window within, int keep_bits) const;
  /// The entries for a window and those within it, as networks like ours, with their names.
  [[nodiscard]] std::vector<Offer> stored(Window window) const;
  [[nodiscard]] SearchResult search(const Network& start, const Aim& aim, SearchParams params,
                                    const std::vector<Offer>& known, std::optional<Design>& best_known) const;
  void note(const std::string& text) const;

  Network like_;
  Window window_;
  PictureGoal goal_;
  Notes on_note_;
  Corpus corpus_;
  std::shared_ptr<const Windows> windows_;
  double unit_ = 1;
  double exact_loss_ = 0;
};

}  // namespace axmed
