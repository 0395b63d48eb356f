#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <sstream>

#include "cli/console.hpp"
#include "cli/images.hpp"
#include "cli/json_output.hpp"
#include "cli/networks.hpp"
#include "cli/text_output.hpp"
#include "formats/source.hpp"
#include "image/study.hpp"

namespace axmed::cli {
namespace {

constexpr Spellings<Noise, 4> noise_names{{{"salt-and-pepper", Noise::salt_and_pepper},
                                           {"random-valued", Noise::random_valued},
                                           {"salt-pepper", Noise::salt_and_pepper},
                                           {"random", Noise::random_valued}}};

Noise parse_noise(const std::string& text) {
  for (const auto& [name, noise] : noise_names) {
    if (name == text) return noise;
  }
  throw InputError(fmt::format("'{}' is not one of salt-and-pepper, random-valued", printable(text)));
}

struct Level {
  double share = 0;
  std::string text;
};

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

Record record_of(const Scores& scores, Record record) {
  record.fields.insert(record.fields.end(), {{"ssim_vs_exact", scores.ssim_vs_exact / scores.images},
                                             {"ssim_vs_clean", scores.ssim_vs_clean / scores.images},
                                             {"psnr_vs_exact", scores.psnr(scores.error_vs_exact)},
                                             {"psnr_vs_clean", scores.psnr(scores.error_vs_clean)}});
  return record;
}

std::vector<std::string> row_of(const Scores& scores, const std::string& label) {
  return {label, fmt::format("{:.4f}", scores.ssim_vs_exact / scores.images),
          fmt::format("{:.4f}", scores.ssim_vs_clean / scores.images),
          fmt::format("{:.2f}", scores.psnr(scores.error_vs_exact)),
          fmt::format("{:.2f}", scores.psnr(scores.error_vs_clean))};
}

class Evaluate : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"evaluate", "Score networks on your own images, under impulse noise",
            "axmed evaluate median9.cha --images photo.png --levels 5% 10%"};
  }

  void declare(Options& options) override {
    options.texts("NET", "", "The networks, or folders of them", specs_).required();
    options.texts("--images", "PATH", "Images, or folders of them; colour is made grey", images_).required();
    options.many("--noise", "KIND", "salt-and-pepper, random-valued (default: both)", list_of(noises_, parse_noise));
    options.many("--levels", "SHARE", "The shares of pixels hit (default: 1% 5% 10% 15% 20%)",
                 list_of(levels_, parse_level));
    options.parsed("--seed", "S", "The seed of the noise (default: 1)", seed_, parse_count);
    options.window("The window (default: each network's own, or a square)", window_);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    if (noises_.empty()) noises_ = {Noise::salt_and_pepper, Noise::random_valued};
    check_one_reading(levels_);
    if (levels_.empty()) levels_ = {{0.01}, {0.05}, {0.10}, {0.15}, {0.20}};
    for (const Noise noise : noises_) {
      for (const Level& level : levels_) conditions_.push_back({noise, level.share});
    }
    CostFlags costs;
    const std::vector<NamedDesign> designs = load_designs(specs_, reading_, costs);
    const Study study = conduct(designs);
    for (std::size_t i = 0; i < designs.size(); ++i) describe_findings(designs[i], study.findings()[i]);
    print(invocation.json ? json_of(records_)
                          : text_ +
                                "Scores are measured on these images. SSIM has an 11x11 Gaussian window with sigma "
                                "1.5; PSNR is in dB, of "
                                "the mean error.\nThe proved shares assume that all orderings are equally likely; tied "
                                "values count as the best rank.\n");
    return Exit::done;
  }

 private:
  [[nodiscard]] Study conduct(const std::vector<NamedDesign>& designs) const {
    std::vector<Rivalry> filters;
    for (const NamedDesign& named : designs) {
      try {
        filters.emplace_back(named.design.network, window_);
      } catch (const InputError& error) {
        throw InputError(fmt::format("{}: {}", named.source, error.what()));
      }
    }
    Study study(std::move(filters), conditions_, seed_);
    ProgressLine line;
    for_each_plane(images_, [&](const std::filesystem::path& path, const Plane& plane) {
      line.show("Scoring " + printable(path.string()));
      study.add(plane);
    });
    return study;
  }

  void describe_findings(const NamedDesign& named, const Findings& findings) {
    Scores all;
    std::vector<Record> by_noise;
    std::vector<std::vector<std::string>> rows{
        {"noise", "SSIM vs exact", "SSIM vs clean", "PSNR vs exact", "PSNR vs clean"}};
    for (std::size_t c = 0; c < conditions_.size(); ++c) {
      const std::string noise(spelling(noise_names, conditions_[c].noise));
      all += findings.by_condition[c];
      by_noise.push_back(record_of(findings.by_condition[c], {{{"noise", noise}, {"level", conditions_[c].level}}}));
      rows.push_back(row_of(findings.by_condition[c], fmt::format("{} {:g}%", noise, 100 * conditions_[c].level)));
    }
    rows.push_back(row_of(all, "all"));

    const RankDistribution& quality = named.design.quality;
    const auto pixels =
        static_cast<double>(std::accumulate(findings.ranks.begin(), findings.ranks.end(), std::uint64_t{0}));
    std::vector<Record> errors;
    std::vector<std::vector<std::string>> error_rows{{"rank error", "seen", "proved"}};
    for (int error = 1 - quality.rank; error <= quality.inputs - quality.rank; ++error) {
      const double seen = static_cast<double>(findings.ranks[quality.rank + error - 1]) / pixels;
      const double proved = quality.histogram[quality.rank + error - 1];
      if (seen == 0 && proved == 0) continue;
      errors.push_back({{{"error", std::int64_t{error}}, {"seen", seen}, {"proved", proved}}});
      error_rows.push_back({fmt::to_string(error), fmt::format("{:.6g}", seen), fmt::format("{:.6g}", proved)});
    }
    Record& record = records_.emplace_back(record_of(all, {{{"name", named.name}, {"q", quality.q}}}));
    record.fields.insert(record.fields.end(), {{"by_noise", by_noise}, {"rank_errors", errors}});
    text_ += fmt::format("{}\n{}\n{}\n", printable(named.source), table(rows), table(error_rows));
  }

  std::vector<std::string> specs_;
  std::vector<std::string> images_;
  std::vector<Noise> noises_;
  std::vector<Level> levels_;
  std::uint64_t seed_ = 1;
  std::optional<Window> window_;
  ReadOptions reading_;
  std::vector<Condition> conditions_;
  std::vector<Record> records_;
  std::string text_;
};

}  // namespace

std::unique_ptr<Command> evaluate_command() { return std::make_unique<Evaluate>(); }

}  // namespace axmed::cli
