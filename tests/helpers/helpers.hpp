/// What several tests need.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <string>

#include "analysis/paper.hpp"
#include "axmed/network.hpp"
#include "support/random.hpp"

namespace axmed::test {

/// Mostly comparators on wires, with some share of fan-out, dead nodes and unused inputs; any rank.
[[nodiscard]] Network random_network(int inputs, int nodes, Random& random);
[[nodiscard]] Network random_sliding(Window window, int nodes, Random& random);
[[nodiscard]] std::vector<int> random_values(int count, int bound, Random& random);

/// The paper's engine, which shares no code with ours; or in a build without BuDDy, a truth table up to its limit.
[[nodiscard]] Engine second_engine(const Network& net);

/// Other people's files. Empty where they are absent, and the tests that need them are skipped.
[[nodiscard]] std::filesystem::path reference_data();

/// The message of the Error that `action` throws, or a text that says that there was none.
[[nodiscard]] std::string error_of(const std::function<void()>& action);
[[nodiscard]] testing::AssertionResult contains(const std::string& text, const std::string& part);

class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace axmed::test
