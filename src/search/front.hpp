/// The networks that are worth keeping among many.
#pragma once

#include <string>
#include <vector>

#include "axmed/design.hpp"

namespace axmed {

struct NamedDesign {
  std::string name;
  std::string source;  ///< What to give a command to read it.
  Design design;
};

enum class FrontOf { q, distance };

/// Networks that do the same job come together, the cheapest first.
void sort_for_front(std::vector<NamedDesign>& designs, CostModel model, FrontOf measure);

/// The networks that no other beats in both cost and Q, or in both cost and worst-case distance; one for each point,
/// the cheapest first. Only networks that do the same job compete.
[[nodiscard]] std::vector<NamedDesign> pareto_front(std::vector<NamedDesign> designs, CostModel model, FrontOf measure);

}  // namespace axmed
