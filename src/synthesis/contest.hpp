/// Decides which candidates to synthesise next. Each measurement corrects the forecasts of the candidates that are like
/// it, and narrows the doubt about them. A candidate is tried while, given that doubt, it could still win.
#pragma once

#include "synthesis/candidates.hpp"

namespace axmed {

class Contest {
 public:
  /// `doubt` scales how far a forecast of size is taken to be off.
  Contest(const std::vector<Candidate>& candidates, double period, double doubt = 1)
      : candidates_(candidates), period_(period), doubt_(doubt), entries_(candidates.size()) {}

  /// Those that could be the smallest to meet the clock or, while none seems to meet it, the fastest. The most
  /// promising come first.
  [[nodiscard]] std::vector<std::size_t> contenders(bool exact_only) const;
  /// Without a result for one that does not fit the device.
  void record(std::size_t index, std::optional<Forecast> measured) { entries_[index] = {true, measured}; }

 private:
  struct Entry {
    bool tried = false;
    std::optional<Forecast> measured;
  };
  struct Outlook {
    Forecast likely;
    Forecast at_best;
  };

  [[nodiscard]] Outlook outlook(std::size_t index) const;

  const std::vector<Candidate>& candidates_;
  double period_;
  double doubt_;
  std::vector<Entry> entries_;
};

}  // namespace axmed
