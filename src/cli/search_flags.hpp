/// The flags that design and sweep share, and the search that they set up.
#pragma once

#include "cli/networks.hpp"

namespace axmed::cli {

class SearchFlags {
 public:
  /// `time_help` states the default budget.
  void declare(Options& options, const std::string& time_help);
  /// Checks the flags and reads --from. `seconds_at_25` is the default budget at 25 inputs and more.
  void prepare(double seconds_at_25);

  /// The network of --from, or else the textbook one.
  [[nodiscard]] const Network& base() const { return base_; }
  /// The cost model and the hard limits.
  [[nodiscard]] Goal limits() const;
  [[nodiscard]] const SearchParams& params() const { return params_; }

  /// What a saving is measured against: base(), or the catalogue's cheapest exact network if that may be used.
  [[nodiscard]] std::pair<std::string, double> reference() const;

  /// Starts from the catalogue, unless the method is cgp or a flag says otherwise.
  [[nodiscard]] SearchResult search(const Goal& goal, SearchParams params) const;

  /// Each flag that shapes the result, with its value.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> settings() const;

 private:
  [[nodiscard]] bool uses_catalog() const { return !cold_ && !from_; }

  std::optional<int> inputs_;
  std::optional<Window> window_;
  std::optional<int> max_distance_;
  std::optional<int> max_latency_;
  CostFlags costs_;
  std::optional<std::string> from_;
  ReadOptions reading_;
  bool cold_ = false;
  std::optional<double> seconds_;
  SearchParams params_;
  std::atomic<bool> noted_ = false;
  Network base_{1, {}, 0};
};

}  // namespace axmed::cli
