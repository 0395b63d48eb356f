/// The flags that design and sweep share.
#pragma once

#include "networks.hpp"

namespace axmed::cli {

class SearchFlags {
 public:
  /// `time_help` states the default budget.
  void declare(Options& options, const std::string& time_help);
  /// Reads --from. From now on, Ctrl-C ends the search and keeps its result.
  [[nodiscard]] DesignRequest request() const;

 private:
  DesignRequest request_;
  std::optional<int> max_distance_;
  std::optional<int> max_latency_;
  Pricing pricing_;
  std::optional<std::string> from_;
  ReadOptions reading_;
};

}  // namespace axmed::cli
