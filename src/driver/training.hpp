/// Finds networks that suit the user's pictures. A network is trained or taken from the catalogue, and may use the
/// whole window or a part of it. Networks are compared by their loss on windows drawn from the pictures, which combines
/// the squared error with the limits on specks and on flat PSNR. proposals.hpp builds on this for `build`.
#pragma once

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
  [[nodiscard]] SearchResult design(const Network& start, const Goal& goal, SearchParams params, bool uses_catalog);
  /// Scores the filter on the held-out tiles. Gives a note for each way in which it falls short there, except for a
  /// limit on PSNR that was not `reached` in training either.
  [[nodiscard]] PictureScores scores(const Network& net, const Datapath& datapath, bool reached) const;
  /// Returns the datapath that design() assumes: the pictures' full bit depth, and the user's rule of switching.
  [[nodiscard]] const Datapath& plain() const { return plain_; }
  /// Gives up the limits on specks and on flat PSNR, for a limit in dB that cannot be met within them. Returns false if
  /// there were no such limits.
  bool relax();

  /// Returns the largest loss that the limits allow, or nothing if there is no limit on PSNR.
  [[nodiscard]] std::optional<double> most_loss() const;
  /// Whether an exact network meets the limit on PSNR. It keeps the other limits by definition, and needs no margin.
  [[nodiscard]] bool exact_will_do() const;
  /// Returns the training examples for a network on `within`, which is a part of the footprint with the same centre.
  /// With `quick`, they are a small sample, whose loss is lowered by what chance could add. Such a loss is good enough
  /// to rule a network out.
  [[nodiscard]] Examples examples(const Footprint& within, const Datapath& datapath, bool quick = false) const;
  /// Returns the catalogue's networks for `within` and for the smaller windows in it, with their names. Each is in the
  /// form of like(), but on `within`. Textbook clamps are added if the catalogue has no clamp.
  [[nodiscard]] std::vector<Offer> stored(const Footprint& within) const;
  /// Searches from `start` and from the best few of the `known` networks. Sets `best_known` to the best known network,
  /// if there is one.
  [[nodiscard]] SearchResult search(const Network& start, const Aim& aim, SearchParams params,
                                    const std::vector<Offer>& known, std::optional<Design>& best_known) const;

  [[nodiscard]] const Network& like() const { return like_; }
  [[nodiscard]] const Footprint& footprint() const { return footprint_; }
  [[nodiscard]] double gamma() const { return gamma_; }

 private:
  [[nodiscard]] SearchResult design_once(const Network& start, Goal goal, SearchParams params, bool uses_catalog) const;
  [[nodiscard]] LossRule loss_rule(bool quick) const;
  void note(const std::string& text) const;

  Network like_;
  Footprint footprint_;
  Network exact_;  ///< The exact filter that results are compared with.
  PictureGoal goal_;
  bool relaxed_ = false;
  double gamma_;
  Notes on_note_;
  Corpus corpus_;
  Datapath plain_;
  std::shared_ptr<const Windows> windows_;
  Faults exact_faults_{};
};

}  // namespace axmed
