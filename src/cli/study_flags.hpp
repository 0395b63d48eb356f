/// The flags that say on which images, and under what noise, networks are scored.
#pragma once

#include "axmed/study.hpp"
#include "command.hpp"

namespace axmed::cli {

struct Level {
  double share = 0;
  std::string text;
};

class StudyFlags {
 public:
  void declare(Options& options);
  [[nodiscard]] StudyParams params() const;

 private:
  std::vector<std::string> images_;
  std::vector<Noise> noises_;
  std::vector<Level> levels_;
  StudyParams params_;
};

}  // namespace axmed::cli
