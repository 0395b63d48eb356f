#include "study_flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

namespace axmed::cli {
namespace {

Noise parse_noise(const std::string& text) { return spelt<Noise>(text); }

/// The paper's levels start at 1%, and all noise is no level to study.
Level parse_level(const std::string& text) { return {parse_share(text == "1" ? "1%" : text), text}; }

/// A bare number under 1 is a share, and any other a percentage. A list with both was not meant that way.
void check_one_reading(const std::vector<Level>& levels) {
  const auto bare = [&](bool share) {
    return std::ranges::find_if(levels, [&](const Level& level) {
      return level.share > 0 && !level.text.ends_with('%') && (parse_amount(level.text) < 1) == share;
    });
  };
  if (bare(true) == levels.end() || bare(false) == levels.end()) return;
  throw InputError(fmt::format("--levels: {} would be {:g}%, but {} would be {:g}%; write each with a % sign",
                               bare(true)->text, 100 * bare(true)->share, bare(false)->text, 100 * bare(false)->share));
}

/// Values may also be joined by commas.
template <class Value>
Options::Reader list_of(std::vector<Value>& values, Value (*parse)(const std::string&)) {
  return [&values, parse](const std::string& given) {
    std::istringstream words(given);
    for (std::string word; std::getline(words, word, ',');) values.push_back(parse(word));
  };
}

}  // namespace

void StudyFlags::declare(Options& options) {
  options.texts("--images", "PATH", "Images, or folders of them; colour is made grey", images_).required();
  options.many("--noise", "KIND", "salt-and-pepper, random-valued (default: both)", list_of(noises_, parse_noise));
  options.many("--levels", "SHARE", "The shares of pixels hit (default: 1% 5% 10% 15% 20%)",
               list_of(levels_, parse_level));
  options.parsed("--seed", "S", "The seed of the noise (default: 1)", params_.seed, parse_count);
  options.window("The window (default: each network's own, or a square)", params_.window);
}

StudyParams StudyFlags::params() const {
  check_one_reading(levels_);
  StudyParams params = params_;
  params.images.assign(images_.begin(), images_.end());
  if (!noises_.empty()) params.noises = noises_;
  if (!levels_.empty()) params.levels.clear();
  for (const Level& level : levels_) params.levels.push_back(level.share);
  return params;
}

}  // namespace axmed::cli
