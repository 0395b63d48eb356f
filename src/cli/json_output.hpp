/// Results as JSON. The keys are a promise to other programs: add to them, but never rename one.
#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "axmed/check.hpp"
#include "search/front.hpp"

namespace axmed::cli {

/// An object, for the results that are no analysis.
struct Record {
  using Nested = std::shared_ptr<const Record>;
  using Value = std::variant<std::nullptr_t, Nested, std::string, double, std::int64_t, std::uint64_t, bool,
                             std::vector<std::string>, std::vector<Record>>;
  std::vector<std::pair<std::string, Value>> fields;

  [[nodiscard]] Nested nested() const { return std::make_shared<Record>(*this); }
};

/// The analysis, with `more` at its top level, and `search` under that key if it has anything.
[[nodiscard]] std::string json_of(const Design& design, const Record& more = {}, const Record& search = {});
/// `more` is empty, or has a record for each design.
[[nodiscard]] std::string json_of(const std::vector<NamedDesign>& designs, const std::vector<Record>& more = {});
[[nodiscard]] std::string json_of(const CheckResult& result);
[[nodiscard]] std::string json_of(const Record& record);
[[nodiscard]] std::string json_of(const std::vector<Record>& records);
[[nodiscard]] std::string json_of_file(const std::string& path, const Network& net, const Cost& cost);

}  // namespace axmed::cli
