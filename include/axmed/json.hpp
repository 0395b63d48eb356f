/// Results as the command prints them with --json. docs/commands.md has the keys, which are only ever added to.
#pragma once

#include <string>
#include <vector>

#include "axmed/build.hpp"
#include "axmed/check.hpp"
#include "axmed/study.hpp"

namespace axmed {

/// Its inputs, rank, window and cost, without an analysis.
[[nodiscard]] std::string to_json(const Network& net);
[[nodiscard]] std::string to_json(const Design& design);
[[nodiscard]] std::string to_json(const DesignReport& report);
[[nodiscard]] std::string to_json(const std::vector<NamedDesign>& designs);
[[nodiscard]] std::string to_json(const std::vector<Synthesized>& circuits);
[[nodiscard]] std::string to_json(const BuildResult& result);
[[nodiscard]] std::string to_json(const CheckResult& result);
[[nodiscard]] std::string to_json(const std::vector<Evaluation>& evaluations);
[[nodiscard]] std::string to_json(const Placement& placement);
[[nodiscard]] std::string to_json(const std::vector<OptionalPart>& parts);

}  // namespace axmed
