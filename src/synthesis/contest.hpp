/// Decides which candidates to synthesise next. Each measurement corrects the forecasts of similar candidates, and
/// narrows the uncertainty of those forecasts. A candidate is worth synthesising as long as it could still win within
/// that uncertainty.
#pragma once

#include "synthesis/candidates.hpp"

namespace axmed {

class Contest {
 public:
  /// `period` is the clock period to meet, in ns. `doubt` is a factor on the uncertainty of every forecast of size.
  Contest(const std::vector<Candidate>& candidates, double period, double doubt = 1)
      : candidates_(candidates), period_(period), doubt_(doubt), entries_(candidates.size()) {}

  /// Returns the indices of the untried candidates that could be the smallest to meet the clock. If there are none, and
  /// no measured candidate meets the clock, it returns the candidates that could be the fastest. The most promising
  /// candidate comes first.
  [[nodiscard]] std::vector<std::size_t> contenders(bool exact_only) const;
  /// Records the result of a synthesis. `measured` is empty for a candidate that does not fit the device.
  void record(std::size_t index, std::optional<Forecast> measured) { entries_[index] = {true, measured}; }

 private:
  struct Entry {
    bool tried = false;
    std::optional<Forecast> measured;
  };
  struct Outlook {
    Forecast likely;   ///< The forecast, corrected by the measurements so far.
    Forecast at_best;  ///< `likely`, reduced by its uncertainty.
  };

  /// Corrects a candidate's forecast by the measurements so far.
  [[nodiscard]] Outlook outlook(std::size_t index) const;

  const std::vector<Candidate>& candidates_;
  double period_;
  double doubt_;
  std::vector<Entry> entries_;  ///< One for each candidate.
};

}  // namespace axmed
