/// The flags that select catalogue entries.
#pragma once

#include "cli/networks.hpp"

namespace axmed::cli {

class CatalogFilter {
 public:
  void declare(Options& options);
  /// The entries that pass, proved afresh.
  [[nodiscard]] std::vector<NamedDesign> select(const Goal& costs) const;
  [[nodiscard]] bool given() const {
    return inputs_ || window_ || max_q_ || max_distance_ || max_cost_ || max_latency_;
  }

 private:
  std::optional<int> inputs_;
  std::optional<Window> window_;
  std::optional<double> max_q_;
  std::optional<int> max_distance_;
  std::optional<double> max_cost_;
  std::optional<int> max_latency_;
};

}  // namespace axmed::cli
