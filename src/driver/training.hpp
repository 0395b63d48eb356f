/// Finds networks that suit the user's pictures. A network is trained or taken from the catalogue, and may use the
/// whole window or a smaller window inside it. Networks are compared by their loss: the mean squared pixel error on
/// windows drawn from the pictures, divided by a fixed unit.
#pragma once

#include "driver/request.hpp"
#include "image/study/corpus.hpp"
#include "search/goal.hpp"
#include "synthesis/candidates.hpp"

namespace axmed {

class Trainer {
 public:
  using Notes = std::function<void(const std::string&)>;

  /// `like` gives the footprint and the rank of the networks to find.
  Trainer(const Network& like, const StudyParams& data, const PictureGoal& goal, Notes on_note);

  /// Runs the search of run_design(). If the search does not improve on the catalogue's best network for the pictures,
  /// that network is the result.
  [[nodiscard]] SearchResult design(const Network& start, Goal goal, SearchParams params, bool uses_catalog) const;
  /// Returns the networks that a build may use: the catalogue's, the caller's `networks`, and newly trained ones.
  [[nodiscard]] std::vector<Offer> propose(const Request& request, const Request::Named& networks) const;
  /// Scores each proposed network with several numbers of kept bits and with thresholds. Returns the combinations that
  /// the build may choose from, with exact networks as a baseline, and whether any combination meets the PSNR limit. If
  /// none does, the nearest one is included.
  [[nodiscard]] std::pair<std::vector<Offer>, bool> select(const Request& request,
                                                           const std::vector<Offer>& pool) const;
  /// Scores the network on the held-out tiles. Gives a note if the limit was `reached` in training, but this score is
  /// below the limit.
  [[nodiscard]] PictureScores scores(const Network& net, const Datapath& datapath, bool reached) const;
  /// Returns the datapath that design() assumes: the pictures' full bit depth, and the user's threshold, if any.
  [[nodiscard]] Datapath plain() const { return {corpus_.depth(), 0, threshold_}; }

 private:
  /// Returns the largest loss that the PSNR limit allows, with a safety margin, or nothing if there is no limit.
  [[nodiscard]] std::optional<double> most_loss() const;
  /// Returns the training examples for a network on `within`, which is centred in the whole footprint.
  [[nodiscard]] Examples examples(const Footprint& within, const Datapath& datapath) const;
  /// Returns the catalogue's networks for `within` and for the smaller windows centred in it, with their names. Each is
  /// converted to the form of `like_`. Textbook clamps are added if the catalogue has no clamp.
  [[nodiscard]] std::vector<Offer> stored(const Footprint& within) const;
  /// Returns the goal of the searches that a build runs.
  [[nodiscard]] Goal build_goal(const Request& request) const;
  /// Returns the datapaths that a build considers: several numbers of kept bits, without and with a threshold. A
  /// threshold of 0 stands for one that is yet to be tuned.
  [[nodiscard]] std::vector<Datapath> datapaths_for(const Request& request) const;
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
  double unit_ = 1;        ///< The mean squared error that is a loss of 1.
  double exact_loss_ = 0;  ///< The loss of the exact filter.
};

}  // namespace axmed
